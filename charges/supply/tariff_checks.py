"""What the register and the run would misread, ignore or fail to store in a tariff. Publishing refuses it."""

from collections.abc import Iterator

from charges import engine
from charges.engine import Fact, Fault, KnownFact, Source, Tariff, is_metered
from charges.supply.forms.meters import NewMeterInput
from charges.supply.forms.points import RegisterForm
from charges.supply.forms.services import TariffForm
from charges.supply.importers import SupplyPoints
from charges.supply.models import BandFinding
from charges.supply.queries.tariffs import supply_services

# The run gives a rule the days' volume and occupancy, and the register gives it the facts that a service keeps.
NEVER_GIVEN = {KnownFact.FROM, KnownFact.TO, KnownFact.PROTECTED_PREMISES}
# A band is chosen from what the service keeps, and nothing else.
NOT_KEPT = {*engine.RUN_FACTS, KnownFact.PROTECTED_PREMISES}
# Publishing already requires a fact from any other source to start as no.
ASKED = (Source.RETAILER, Source.DESK)
FIELD_NAMES = {
    "service",
    *RegisterForm.base_fields,
    *NewMeterInput.base_fields,
    *TariffForm.base_fields,
    *(column.name for column in SupplyPoints.columns),
}


def check_tariff(tariff: Tariff) -> Iterator[Fault]:
    document = tariff.document
    if document.kind is not engine.TariffKind.WHOLESALE:
        return
    for position, service in enumerate(document.services):
        for fact in tariff.facts_of(service.code) if service.kind is engine.ServiceKind.SUPPLY else ():
            yield from (Fault(message, path=("services", position)) for message in _fact_faults(fact))
    for position, band in enumerate(document.bands):
        yield from (Fault(message, path=("bands", position)) for message in _band_faults(tariff, band))


def _fact_faults(fact: Fact) -> Iterator[str]:
    if fact.source in (Source.RULES, Source.RUN):
        return
    if fact.name in NEVER_GIVEN:
        yield f"It reads “{fact.name}”, which neither the register nor the run can give. Price it another way."
    elif fact.name in FIELD_NAMES:
        yield f"It reads “{fact.name}”, which is also a field of the register's pages or files. Rename the fact."
    elif fact.name in engine.VOCABULARY and fact.source in ASKED and engine.default_of(fact) is True:
        yield f"“{fact.name}” starts as yes, but the register cannot store its “no”. Use a fact of the tariff's own."


def _band_faults(tariff: Tariff, band: engine.Band) -> Iterator[str]:
    services = set(map(tariff.portal_code, band.services)).intersection(supply_services(tariff))
    if not services:
        return
    metered = any(map(is_metered, services))
    limit = BandFinding._meta.get_field("due_band").max_length or 0
    if metered and band.is_by_volume and len(band.value) > limit:
        yield f"A band review cannot store a value of more than {limit} characters. Shorten it."
    for condition in band.when:
        from_the_run = condition.fact in NOT_KEPT or tariff.facts[condition.fact].source is Source.RUN
        if from_the_run or (metered and condition.fact == KnownFact.METER_SIZE):
            yield f"It depends on “{condition.fact}”, which is not known when a band is chosen. Test that in the rules."
