"""The contract between a tariff and the portal: the facts, findings and services that mean something beyond a price."""

from enum import StrEnum


class KnownFact(StrEnum):
    """A fact that the portal fills in or acts on. A tariff may reword it, but not change what it is."""

    # Of a request
    FINDING = "finding"
    NON_STANDARD = "non_standard"
    WORK_IMPRACTICAL = "work_impractical"
    CANCELLED_AFTER_SURVEY = "cancelled_after_survey"
    RELOCATE = "relocate"
    PERMANENT = "permanent"
    PROTECTED_PREMISES = "protected_premises"
    SITE_VISIT = "site_visit"
    REF = "ref"
    QUANTITY = "quantity"
    # From its visits
    OUT_OF_HOURS = "out_of_hours"
    SEPARATE_SURVEY = "separate_survey"
    SURVEY_OUT_OF_HOURS = "survey_out_of_hours"
    ABORTED = "aborted"
    ABORTED_SURVEY = "aborted_survey"
    LATE = "late"
    # From the register
    METER_SIZE = "meter_size_mm"
    BAND = "band"
    AREA = "area"
    REGION = "region"
    SATELLITE = "satellite"
    SURFACE_WATER_ABATED = "surface_water_abated"
    FIELD_SUPPLY = "field_supply"
    NON_RETURN = "non_return_percent"
    SPECIAL_AGREEMENT = "special_agreement_percent"
    IN_USE_WHILE_VACANT = "in_use_while_vacant"
    EFFLUENT_SHARE = "effluent_percent"
    CALCULATED_DISCHARGE = "calculated_discharge_m3"
    # From the monthly run
    FROM = "from"
    TO = "to"
    VOLUME = "volume_m3"
    STATUS = "status"
    SEASON = "season"
    EFFLUENT = "effluent_m3"
    EARLIER_VOLUME = "earlier_m3"
    EARLIER_EFFLUENT = "earlier_effluent_m3"


# The monthly run supplies these, and any fact whose source is the run, so the register never stores them.
RUN_FACTS = frozenset({KnownFact.FROM, KnownFact.TO, KnownFact.VOLUME, KnownFact.STATUS})


class Finding(StrEnum):
    """What the desk found, as a process understands it. A tariff's own finding names one of these as `means`."""

    INSTALLED = "installed"
    IMPRACTICAL = "impractical"
    ACCURATE = "accurate"
    FAULTY = "faulty"
    WORKING = "working"
    CUSTOMER_DAMAGE = "customer_damage"
    DATA_CORRECT = "data_correct"
    DATA_WRONG = "data_wrong"
    UPHELD = "upheld"
    NOT_UPHELD = "not_upheld"
    ADEQUATE = "adequate"
    INADEQUATE = "inadequate"


class Occupancy(StrEnum):
    """The values of the fact `status`."""

    OCCUPIED = "occupied"
    VACANT = "vacant"
    DISCONNECTED = "disconnected"


class Basis(StrEnum):
    """How a supply is measured. It is the first word of a supply service's code, as in `metered-water`."""

    METERED = "metered"
    ASSESSED = "assessed"
    UNMEASURED = "unmeasured"


class Supply(StrEnum):
    """The portal's codes for supply services. A service with a code of the tariff's own names one as `means`."""

    METERED_WATER = "metered-water"
    METERED_NON_POTABLE = "metered-non-potable"
    UNMEASURED_WATER = "unmeasured-water"
    ASSESSED_WATER = "assessed-water"
    METERED_WASTEWATER = "metered-wastewater"
    UNMEASURED_WASTEWATER = "unmeasured-wastewater"
    ASSESSED_WASTEWATER = "assessed-wastewater"
    TRADE_EFFLUENT = "trade-effluent"
    SURFACE_WATER = "surface-water"
    METERED_SURFACE_WATER = "metered-surface-water"
    HIGHWAY_DRAINAGE = "highway-drainage"
    METERED_HIGHWAY_DRAINAGE = "metered-highway-drainage"
    BULK_SUPPLY = "metered-bulk-supply"


WASTEWATER = "wastewater"
TRADE_EFFLUENT = Supply.TRADE_EFFLUENT.value
BULK_SUPPLY = Supply.BULK_SUPPLY.value
# The service that every tariff has, which prices one published row by its reference.
ITEM_SERVICE = "item"


def basis_of(service: str) -> Basis | None:
    """How a supply service is measured, or None for one such as drainage that is not."""
    return _BASES.get(service.partition("-")[0]) if "-" in service else None


def is_metered(service: str) -> bool:
    return basis_of(service) is Basis.METERED or service == TRADE_EFFLUENT


def family_of(service: str) -> str:
    """What is supplied, however it is measured. A supply point takes one service of each family."""
    return service.partition("-")[2] if basis_of(service) else service


def is_sewerage(service: str) -> bool:
    """Whether a service takes water away. A metered one is charged on what its meters return to the sewer."""
    return family_of(service) in (WASTEWATER, Supply.SURFACE_WATER, Supply.HIGHWAY_DRAINAGE)


def is_discharge(service: str) -> bool:
    """Whether a service belongs on a sewerage SPID, and so can be measured by a paired water SPID's meters."""
    return is_sewerage(service) or service == TRADE_EFFLUENT


def metered_form_of(service: str) -> str:
    return f"{Basis.METERED}-{family_of(service)}" if basis_of(service) else service


_BASES = {basis.value: basis for basis in Basis}
