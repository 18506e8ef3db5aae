"""Facts that a process needs and no price depends on. They travel with the pricing facts, in the same form."""

from typing import Any

from charges.engine import Fact, Source
from charges.supply.models.services import SupplyService

UNPROTECTED = "other"
PREMISES_USES = {
    UNPROTECTED: "None of these",
    "home": "Someone's home",
    "hospital": "A hospital",
    "medical": "A doctor's or dentist's premises",
    "care_home": "A care home or children's home",
    "school": "A school or college",
    "childcare": "Childcare",
    "prison": "A prison",
    "emergency": "Police, fire or ambulance premises",
    "protected": "Another use listed in Schedule 4A",
}
NON_RETURN = "non_return"
ALLOWANCES = {
    "leak": "A leak",
    "fire_fighting": "Fire fighting",
    "meter_fault": "A meter fault",
    NON_RETURN: "Water that does not return to the sewer",
}


def _facts(source: Source, *rows: tuple[str, str, str, dict[str, Any]]) -> dict[str, Fact]:
    return {
        name: Fact.model_validate({"name": name, "label": label, "type": kind, "source": source, **more})
        for name, label, kind, more in rows
    }


# Asked of whoever raises the request.
DETAILS = _facts(
    Source.RETAILER,
    ("meter_serial", "Meter serial", "text", {}),
    (
        "premises_use",
        "What the premises are used for",
        "choice",
        {"choices": PREMISES_USES, "help": "The law protects some premises from disconnection for non-payment."},
    ),
    ("notice_served_on", "Date the final notice was served", "date", {}),
    ("debt_disputed", "The customer disputes the debt", "flag", {}),
    ("allowance_for", "What the allowance is for", "choice", {"choices": ALLOWANCES}),
    ("allowance_from", "First day affected", "date", {}),
    ("allowance_to", "Last day affected", "date", {}),
    ("allowance_m3", "Volume to take off", "number", {"unit": "m³", "minimum": "-9999999", "maximum": "9999999"}),
    ("new_service", "How it should be charged", "choice", {"choices": dict(SupplyService.choices)}),
    ("effective_on", "Date the change starts", "date", {"help": "Leave it blank for the day of the request."}),
    (
        "earlier_request",
        "The customer asked for this earlier",
        "flag",
        {"help": "Attach the evidence, if the change is to start before the day of the request."},
    ),
)

_READ = {"unit": "m³", "maximum": "9999999999"}
_DIGITS = {"minimum": "3", "maximum": "10"}

# Recorded by the desk with the outcome.
RESULTS = _facts(
    Source.DESK,
    ("closing_read", "Old meter's last read", "number", _READ),
    ("new_meter_serial", "New meter's serial", "text", {}),
    ("new_meter_maker", "New meter's maker", "text", {}),
    ("new_meter_digits", "Digits on the new meter", "count", _DIGITS),
    ("opening_read", "New meter's first read", "number", {**_READ, "default": "0"}),
    ("correct_serial", "Correct meter serial", "text", {}),
    ("correct_size_mm", "Correct meter size", "count", {"unit": "mm", "minimum": "1", "maximum": "3000"}),
    ("correct_digits", "Correct number of digits", "count", _DIGITS),
)
