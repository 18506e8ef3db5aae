import random
from datetime import date
from decimal import Decimal

import pytest

from charges import engine
from charges.engine import RateStatus
from charges.tariffs.documents.editing import validated
from charges.tariffs.documents.first_year import Choices, first_year
from charges.tariffs.documents.template import market_template
from charges.tariffs.queries import check_document

TEMPLATE = market_template()
ANSWERS = {
    "meter_sizes": [Decimal(20), Decimal(50)],
    "pipe_sizes": [Decimal(25)],
    "site_areas": [Decimal(125), Decimal(1500)],
    "yearly_uses": [Decimal(5000), Decimal(50000)],
    "threshold": "50",
    "summer_starts": "1 May",
    "winter_starts": "1 October",
}
EVERYTHING = {ref: list(TEMPLATE.offered(component)) for ref, component in TEMPLATE.components.items()}
YEAR = {"from": "2030-04-01", "to": "2031-03-31"}


def made(components):
    """With only the answers that the pages would have asked for."""
    taken = (each for ref, names in components.items() for each in TEMPLATE.taken(TEMPLATE.components[ref], names))
    answers = {name: ANSWERS[name] for name in TEMPLATE.asked_by(taken)}
    choices = Choices(date(2030, 4, 1), date(2031, 3, 31), components, answers)
    return first_year(choices, wholesaler="fen", wholesaler_name="Fen Water")


def with_amounts(document, amounts=None):
    """A rate that is not named costs its position, so that limits rise as they should."""
    data = document.model_dump(mode="json")
    for position, rate in enumerate(data["rates"], start=1):
        rate |= {"status": "published", "amount": (amounts or {}).get(rate["ref"], str(position))}
    return validated(data)


def assert_sound(components):
    """Leaves out any component that the pages would send back."""
    refused = {ref for ref, _ in TEMPLATE.faults(components)}
    document = made({"MPW": []} | {ref: names for ref, names in components.items() if ref not in refused})
    assert {(rate.status, rate.amount) for rate in document.rates} == {(RateStatus.MISSING, None)}
    engine.compile_tariff(document)
    report = check_document(with_amounts(document))
    assert [str(fault) for fault in report.errors + report.warnings] == [], components


@pytest.mark.parametrize("count", [0, 99], ids=["nothing more", "everything"])
def test_every_component_passes_the_checks_once_its_amounts_are_in(count):
    assert_sound({ref: names[:count] for ref, names in EVERYTHING.items()})


def test_each_element_passes_alone():
    for position in range(max(map(len, EVERYTHING.values()))):
        assert_sound({ref: names[position : position + 1] for ref, names in EVERYTHING.items()})


@pytest.mark.parametrize("seed", range(8))
def test_any_mixture_passes(seed):
    chance = random.Random(seed)
    ticked = {ref: [name for name in names if chance.random() < 0.5] for ref, names in EVERYTHING.items()}
    assert_sound({ref: names for ref, names in ticked.items() if chance.random() < 0.7})


def test_every_element_is_in_some_component():
    used = [each for component in TEMPLATE.components.values() for each in TEMPLATE.taken(component, [])]
    offered = {name for names in EVERYTHING.values() for name in names}

    assert [name for name, each in TEMPLATE.elements.items() if name not in offered and each not in used] == []


def test_nothing_is_priced_until_its_amount_is_entered():
    tariff = engine.compile_tariff(made({"MPW": [], "I8": []}))

    for result in (engine.price(tariff, "metered-water", YEAR | {"volume_m3": 10}), engine.price(tariff, "I8", {})):
        assert (result.net, "is missing" in result.message) == (None, True)


def test_an_h1_is_given_the_causes_that_were_ticked():
    allowances = made({"MPW": [], "H1": ["wholesalers-leak", "fire-fighting"]}).terms.allowances

    assert [(each.cause, each.whose) for each in allowances] == [("leak", "wholesaler"), ("fire_fighting", None)]


BLOCKS = {"MPW.first": "1", "MPW.second": "2", "MPW.third": "3", "MPW.first-limit": "365", "MPW.second-limit": "730"}
JUNE = {"from": "2030-06-01", "to": "2030-06-30", "volume_m3": 100}
STANDBY = {"MPW.capacity": "7", "MPW.usage": "1", "MPW.premium": "4", "MPW.tolerance": "10", "MPW.volume": "9"}
VALUES = {"UW.value": "0.5", "UW.minimum": "40", "UW.maximum": "900"}
LIMITED = ["value-threshold", "value-minimum", "value-maximum"]
AREAS = {"SW.area.125": "80", "SW.area.1500": "400", "SW.concession": "25"}
MOGDEN = {"TE.reception": "0.2", "TE.primary": "0.3", "TE.biological": "0.5", "TE.solids": "0.4"}


@pytest.mark.parametrize(
    ("ref", "elements", "amounts", "facts", "net"),
    [
        # 30 m³ at £1, 30 at £2 and 40 at £3
        ("MPW", ["third-block"], BLOCKS, JUNE, "210.00"),
        # 65 m³ are left of the first block, and 35 go in the second
        ("MPW", ["blocks-add-up"], BLOCKS, JUNE | {"earlier_m3": 300}, "135.00"),
        ("MPW", ["bands", "seasons"], {"MPW.volume.from-5000.summer": "1.5"}, JUNE | {"band": "from-5000"}, "150.00"),
        ("MPW", ["meter-size"], {"MPW.meter.50": "61"}, {"meter_size_mm": 21, "volume_m3": 0}, "61.00"),
        # £70 for the capacity, 4,015 m³ at £1 and 985 at £4
        ("MPW", ["reserved-capacity"], STANDBY, {"reserved_capacity_m3": 10, "volume_m3": 5000}, "8025.00"),
        ("MPW", ["reserved-capacity"], STANDBY, {"volume_m3": 10}, "90.00"),
        ("MS", ["less-effluent"], {"MS.volume": "2"}, {"volume_m3": 100, "effluent_m3": 30}, "140.00"),
        (
            "MS",
            ["less-effluent", "less-non-return"],
            {"MS.volume": "2"},
            {"volume_m3": 100, "effluent_m3": 30, "non_return_percent": 10},
            "120.00",
        ),
        ("UW", LIMITED, VALUES, {"rateable_value": 50}, "0.00"),
        ("UW", LIMITED, VALUES, {"rateable_value": 51}, "40.00"),
        ("UW", LIMITED, VALUES, {"rateable_value": 2000}, "900.00"),
        ("SW", ["concession"], AREAS, {"site_area_m2": 126}, "400.00"),
        ("SW", ["concession"], AREAS, {"site_area_m2": 126, "community_concession": True}, "25.00"),
        # £1.20 a m³, and 2 kg of ammonia at £3
        (
            "TE",
            ["ammonia"],
            MOGDEN | {"TE.ammonia": "3", "TE.ammonia-threshold": "35"},
            {"volume_m3": 100, "cod_mg_l": 1000, "solids_mg_l": 500, "ammonia_mg_l": 55},
            "126.00",
        ),
        ("B1", ["survey"], {"B1.survey": "45"}, {"separate_survey": True, "finding": "impractical"}, "45.00"),
        ("B3", ["waived-if-faulty"], {}, {"finding": "faulty"}, "0.00"),
        ("I8", [], {}, {"aborted": True}, "0.00"),
        ("I8", ["abortive", "out-of-hours"], {"I8.abortive": "33"}, {"aborted": True, "out_of_hours": True}, "33.00"),
        ("H2", [], {"H2.contribution": "120"}, {}, "-120.00"),
    ],
)
def test_an_element_charges_as_its_label_says(ref, elements, amounts, facts, net):
    component = TEMPLATE.components[ref]
    tariff = engine.compile_tariff(with_amounts(made({ref: elements}), amounts))

    result = engine.price(tariff, component.service["code"], (YEAR if component.is_supply else {}) | facts)

    assert (str(result.net), result.message) == (net, "")
