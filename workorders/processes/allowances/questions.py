from charges.engine import FactType
from charges.supply.models.services import SERVICE_NAMES
from charges.tariffs.labels import ALLOWANCE_CAUSES, LEAK_OWNERS
from workorders.processes.questions import asked, recorded

CAUSE = asked("allowance_for", "What the allowance is for", FactType.CHOICE, required=True, choices=ALLOWANCE_CAUSES)
FIRST_DAY = asked("allowance_from", "First day affected", FactType.DATE, required=True)
LAST_DAY = asked("allowance_to", "Last day affected", FactType.DATE, required=True)
VOLUME = asked("allowance_m3", "Volume to take off", FactType.NUMBER, unit="m³", minimum="-9999999", maximum="9999999")

# These are asked only where a tariff's terms need them.
SERVICE = asked("allowance_service", "Charge that it comes off", FactType.CHOICE, choices=SERVICE_NAMES)
WHOSE = asked("leak_on", "Where the leak was", FactType.CHOICE, required=True, choices=LEAK_OWNERS)
REPORTED = asked(
    "leak_reported_on", "Day the leak was reported", FactType.DATE, required=True, help="To the wholesaler."
)
REPAIRED = asked(
    "leak_repaired_on", "Day the leak was repaired", FactType.DATE, help="Leave it blank for the last day affected."
)
CONDITIONS = asked(
    "allowance_conditions_met",
    "The tariff's conditions are all met",
    FactType.CHOICE,
    required=True,
    choices={"yes": "Yes", "no": "No"},
)
NEW_OCCUPIER = asked(
    "occupier_changed_on", "Day the occupier last changed", FactType.DATE, help="Leave it blank if you know of none."
)
EXCEPTION = recorded(
    "allowance_exception",
    "Why an exception is made",
    FactType.TEXT,
    required=True,
    help="The retailer will see this.",
    maximum="200",
)
