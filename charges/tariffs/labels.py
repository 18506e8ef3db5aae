"""The words that people see for the engine's stored values."""

from charges.engine import Finding, Over, Per, Supply

FINDINGS = {finding.value: finding.replace("_", " ").capitalize() for finding in Finding}
SUPPLIES = {code.value: code.replace("-", " ", 1).capitalize() for code in Supply}
RATE_STATUSES = {
    "published": "As printed",
    "inferred": "Inferred",
    "missing": "Missing",
    "on_application": "On application",
}
VAT_TREATMENTS = {"standard": "Standard-rated", "zero": "Zero-rated", "outside_scope": "Outside the scope"}
RECURRENCES = {
    "once": "Once",
    "weekly": "Weekly",
    "monthly": "Monthly",
    "half_yearly": "Half-yearly",
    "yearly": "Yearly",
}
SERVICE_KINDS = {"work": "Work on request", "supply": "Supply", "bulk-supply": "Bulk supply to new appointees"}
OUTCOMES = {
    "priced": "A price",
    "quote_required": "A quotation",
    "refused": "A refusal",
    "invalid": "Answers sent back",
}
FACT_TYPES = {
    "flag": "Yes or no",
    "count": "A whole number",
    "number": "A number",
    "choice": "One of some choices",
    "date": "A date",
    "text": "Text",
    "list": "A list of entries",
}
FACT_SOURCES = {
    "retailer": "The retailer",
    "desk": "The desk",
    "visit": "The record of visits",
    "supply_point": "The supply point",
    "run": "The monthly run",
    "rules": "A rule works it out",
}
ACTIONS = {
    "charge": "Charge a rate",
    "pay": "Pay a rate to the retailer",
    "waive": "Waive a rate",
    "waive_all": "Waive every charge so far",
    "free": "Make no charge",
    "quote": "Require a quotation",
    "refuse": "Refuse",
    "invalid": "Send the answers back",
    "use": "Follow a group of shared rules",
    "set": "Work out a figure",
    "add": "Add to a figure",
    "vat": "Set the VAT treatment",
    "mogden": "Charge by the Mogden formula",
    "bulk_rate": "Charge a weighted bulk rate",
}
WEEKDAYS = {
    "mon": "Monday",
    "tue": "Tuesday",
    "wed": "Wednesday",
    "thu": "Thursday",
    "fri": "Friday",
    "sat": "Saturday",
    "sun": "Sunday",
}
NOTICE_UNITS = {"hours": "hours", "business_days": "business days"}
TABLE_ENDINGS = {"none": "No charge", "quote": "A quotation", "refuse": "A refusal", "invalid": "Answers sent back"}
TERMS = {
    "working_hours": "Working hours",
    "cancellation_notice": "Notice to cancel a visit",
    "service_level_business_days": "Service level (business days)",
    "labour_rates": "Hourly rates for quotations",
    "overtime_percent": "Overtime (% on top)",
    "quotation_valid_months": "Months that a quotation is open for",
    "missed_appointment_payments": "Payment for a missed appointment",
    "late_payment_margin_percent": "Late-payment interest (points over base rate)",
    "repeat_after_months": "Months before a request can be repeated",
    "assessed_needs_impractical_meter": "Assessed charges only where a meter was found impractical",
    "backdating_months": "Months that a tariff change can be backdated",
    "backdating_with_evidence": "Evidence of an earlier request lifts that limit",
    "paid_once": "Paid only once at any premises",
    "registered_months": "Months that the supply point must have been registered",
    "ending_notice_business_days": "Notice to end a recurring charge (business days before the 1st of a month)",
    "monthly_standard": "A month of a recurring charge is free unless it has",
    "vat_percent": "VAT shown on end customers' bills (%)",
    "allowances": "Allowances",
}
ALLOWANCE_CAUSES = {
    "leak": "A leak",
    "fire_fighting": "Fire fighting",
    "meter_fault": "A meter fault",
    "non_return": "Water that does not return to the sewer",
    "surface_water": "Surface water that does not drain to the sewer",
    "other": "Another cause",
}
LEAK_OWNERS = {"customer": "The customer's pipework", "wholesaler": "The wholesaler's pipes or meter"}
STATUS_TONES = {"draft": "blue", "awaiting_approval": "amber", "published": "green", "discarded": "grey"}
COUNTED_PER: dict[str, str] = {
    Per.METER: "For each meter",
    Per.SUPPLY_POINT: "Once for the supply point",
    Per.SITE: "Once for the site",
}
COUNTED_OVER: dict[str, str] = {
    Over.DAYS: "The days charged, with its limits scaled to them",
    Over.YEAR: "The tariff year, with the volumes adding up from its first day",
}
