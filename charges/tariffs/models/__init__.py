from charges.tariffs.models.parts import Example, Rate, Rule, RuleGroup, Service, Table, TariffTerms
from charges.tariffs.models.years import TariffChange, TariffYear, YearKind, YearStatus

__all__ = [
    "Example",
    "Rate",
    "Rule",
    "RuleGroup",
    "Service",
    "Table",
    "TariffChange",
    "TariffTerms",
    "TariffYear",
    "YearKind",
    "YearStatus",
]
