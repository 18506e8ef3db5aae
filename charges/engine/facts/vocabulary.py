"""The facts that every tariff shares. A tariff file can add its own, or restate one of these."""

from charges.engine.meanings import KnownFact
from charges.engine.schema.facts import Fact, Source

# Plain text, which the run's inner loop looks up faster than an enum's member.
VOLUME = KnownFact.VOLUME.value

_FINDINGS = {
    "installed": "The meter was installed",
    "impractical": "A meter is impractical",
    "accurate": "The meter is accurate",
    "faulty": "The meter is faulty",
    "working": "The meter is working",
    "customer_damage": "The customer damaged the meter",
    "data_correct": "The registered data is correct",
    "data_wrong": "The registered data is wrong",
    "upheld": "The request is upheld",
    "not_upheld": "The request is not upheld",
    "adequate": "The pressure is adequate",
    "inadequate": "The pressure is inadequate",
}
_METER_TYPES = {
    "manifold": "Manifold (concentric)",
    "inline": "In-line",
    "electromagnetic": "Electromagnetic",
}
_FITTINGS = {
    "existing_box": "In an existing boundary box or pit",
    "external_public": "Outside, digging in the highway",
    "external_private": "Outside, digging on private land",
    "internal": "Inside the building",
}
_VISITS = {"none": "No visit", "simple": "Simple visit", "complex": "Complex visit"}
_STATUSES = {"occupied": "Occupied", "vacant": "Vacant", "disconnected": "Temporarily disconnected"}
_REGIONS = {"central": "Central", "east": "East", "southeast": "Southeast"}


def _fact(name: str, label: str, kind: str = "flag", hint: str = "", **more: object) -> dict[str, object]:
    return {"name": name, "label": label, "type": kind, "help": hint, **more}


_FROM_THE_RETAILER = [
    _fact("meter_size_mm", "Meter size", "number", unit="mm", minimum="1"),
    _fact("meter_type", "Meter type", "choice", choices=_METER_TYPES),
    _fact("fitting", "Where the meter goes", "choice", choices=_FITTINGS),
    _fact("pipe_size_mm", "Pipe size", "number", unit="mm", minimum="1"),
    _fact("length_m", "Length of pipe", "number", unit="m", minimum="0.01"),
    _fact("relocate", "It is to be moved", hint="To a different place from where it is now."),
    _fact("permanent", "The disconnection is permanent"),
    _fact("at_height", "The work is at height"),
    _fact("confined_space", "The work is in a confined space"),
    _fact("engineer_report", "An engineer's report is wanted", hint="Besides the certificate."),
    _fact(
        "protected_premises",
        "The premises are protected",
        hint="Homes, hospitals, surgeries, care homes, schools, prisons and emergency services "
        "cannot be disconnected for non-payment (Water Industry Act 1991, Schedule 4A).",
    ),
    _fact("desktop", "A desktop check is made", hint="A check of the records, with no visit."),
    _fact("site_visit", "Site visit", "choice", choices=_VISITS, default="none"),
    _fact("meters", "Number of meters", "count"),
    _fact("loggers", "Number of loggers", "count"),
    _fact("litres_per_day_saved", "Water saved", "number", unit="litres a day"),
    _fact("ref", "Item", "text", "The reference of a row in the schedule of charges."),
    _fact("quantity", "Quantity", "number", default="1", minimum="0.0001"),
    _fact("properties", "Number of properties", "count"),
    _fact("pre_development_report", "There is a pre-development report"),
    _fact("mains_length_m", "Length of main to the site", "number", unit="m", default="0"),
    _fact("works_cost", "Cost of the wholesaler's works", "number", unit="£", default="0"),
    _fact("nav_works_cost", "Value of the appointee's own works", "number", unit="£", default="0"),
    _fact("change", "Size of the change", "choice", choices={"minor": "Minor", "major": "Major"}),
    _fact("connections", "Standard connections", "count"),
    _fact("loading_units", "Loading units", "number", default="0"),
    _fact("on_site_assets", "Net value of on-site assets", "number", unit="£", default="0"),
    _fact("count", "How many", "count", default="1"),
    _fact(
        "customers",
        "Customers",
        "list",
        "One entry for each group of like customers, with the whole group's volume for a year.",
        fields=["region", "band", "count", "meter_size_mm", VOLUME],
    ),
]
_FROM_THE_DESK = [
    _fact("finding", "Finding", "choice", choices=_FINDINGS),
    _fact("survey_hours", "Length of survey", "number", unit="hours", default="1", minimum="0.01"),
    _fact("technicians", "Number of technicians", "count", default="1", minimum="1"),
    _fact("samples", "Number of samples", "count"),
    _fact("cancelled_after_survey", "It was cancelled after the survey"),
    _fact("non_standard", "The job is non-standard", hint="It is then priced by quotation."),
]
_FROM_THE_VISITS = [
    _fact("out_of_hours", "The work is out of hours", hint="At the retailer's request."),
    _fact("separate_survey", "The survey is a separate visit"),
    _fact("survey_out_of_hours", "The survey is out of hours", hint="At the retailer's request."),
    _fact("aborted", "The visit was aborted", hint="Or cancelled with too little notice."),
    _fact("aborted_survey", "The aborted visit was the survey", hint="Rather than the visit for the work."),
    _fact("late", "The work was finished late", hint="For a reason in the wholesaler's control."),
]
_FROM_THE_SUPPLY_POINT = [
    _fact("from", "First day charged", "date"),
    _fact("to", "Last day charged", "date"),
    _fact(VOLUME, "Volume", "number", unit="m³"),
    _fact("status", "Occupancy", "choice", choices=_STATUSES, default="occupied"),
    _fact("region", "Region", "choice", choices=_REGIONS),
    _fact("area", "Charging area", "choice"),
    _fact("band", "Tariff band", "choice", "The tariff that the supply point is registered on."),
    _fact(
        "satellite",
        "It is a satellite supply point",
        hint="One of several at the same premises, and not the largest.",
    ),
    _fact("fire_only", "The supply is only for fire fighting"),
    _fact("field_supply", "It is a field supply"),
    _fact("household", "The premises are a household"),
    _fact("agricultural", "The premises are agricultural"),
    _fact("surface_water_abated", "No surface water drains to the sewer"),
    _fact("canteen", "There is a canteen"),
    _fact("assessed_since_2000", "Assessed without a break since 31 March 2000"),
    _fact("rateable_value", "Rateable value", "number", unit="£"),
    _fact("troughs", "Number of troughs", "count"),
    _fact("non_return_percent", "Non-return to sewer", "number", unit="%", default=0, maximum=100),
    _fact("cod_mg_l", "Chemical oxygen demand", "number", unit="mg/l"),
    _fact("solids_mg_l", "Settleable solids", "number", unit="mg/l"),
    _fact("ammonia_mg_l", "Ammoniacal nitrogen", "number", unit="mg/l", default="0"),
    _fact("sic_band", "Business type band", "count", minimum="1", maximum="5"),
    _fact("people", "Full-time staff", "count"),
    _fact("part_time", "Part-time staff", "count"),
    _fact("residents", "People living there", "count"),
    _fact("assessed_m3", "Yearly use found by inspection", "number", unit="m³"),
    _fact(
        "billing",
        "Billing frequency",
        "choice",
        choices={"monthly": "Monthly", "half-yearly": "Half-yearly"},
    ),
]
# Format version 1 lacked the rest, so a file of that time may have a fact of its own by one of these names.
_LATER = {
    Source.SUPPLY_POINT: [
        _fact(
            KnownFact.SPECIAL_AGREEMENT.value,
            "Special agreement factor",
            "number",
            "100 leaves the charges as they are, and 0 makes them free.",
            unit="%",
            default="100",
            maximum="1000",
        ),
        _fact(
            KnownFact.IN_USE_WHILE_VACANT.value,
            "Water is known to be used while the premises are vacant",
            hint="Days with no read are then estimated, as if the premises were occupied.",
        ),
        _fact("reserved_capacity_m3", "Reserved capacity", "number", unit="m³ a day", default="0"),
        _fact("maximum_daily_demand_m3", "Maximum daily demand", "number", unit="m³ a day", default="0"),
        _fact("site_area_m2", "Site area", "number", unit="m²"),
        _fact("community_concession", "A community concession applies"),
        _fact(
            KnownFact.EFFLUENT_SHARE.value,
            "Share of the water that becomes trade effluent",
            "number",
            "Used where the effluent has no meter of its own.",
            unit="%",
            default="100",
            maximum="100",
        ),
        _fact(
            KnownFact.CALCULATED_DISCHARGE.value,
            "Calculated discharge",
            "number",
            "An agreed volume of trade effluent. It is used in place of any meter's.",
            unit="m³ a year",
        ),
    ],
    Source.RUN: [
        _fact(KnownFact.SEASON.value, "Season", "choice"),
        _fact(KnownFact.EFFLUENT.value, "Volume of trade effluent", "number", unit="m³", default="0"),
        _fact(KnownFact.EARLIER_VOLUME.value, "Volume earlier in the tariff year", "number", unit="m³", default="0"),
        _fact(
            KnownFact.EARLIER_EFFLUENT.value,
            "Trade effluent earlier in the tariff year",
            "number",
            unit="m³",
            default="0",
        ),
    ],
}
LATER_FACTS = frozenset(str(fact["name"]) for facts in _LATER.values() for fact in facts)

_FACTS = [
    Fact.model_validate({**fact, "source": source})
    for source, facts in (
        (Source.RETAILER, _FROM_THE_RETAILER),
        (Source.DESK, _FROM_THE_DESK),
        (Source.VISIT, _FROM_THE_VISITS),
        (Source.SUPPLY_POINT, _FROM_THE_SUPPLY_POINT),
        *_LATER.items(),
    )
    for fact in facts
]
VOCABULARY = {fact.name: fact for fact in _FACTS}
