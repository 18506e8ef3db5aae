from charges.tariffs.models.parts import Example, Rate, Rule, RuleGroup, Service, Table, TariffTerms
from charges.tariffs.models.repricing import Decision, RepricedItem, Repricing, RepricingTotal
from charges.tariffs.models.years import (
    DraftSnapshot,
    TariffChange,
    TariffChangeDetail,
    TariffYear,
    YearKind,
    YearStatus,
)

__all__ = [
    "Decision",
    "DraftSnapshot",
    "Example",
    "Rate",
    "RepricedItem",
    "Repricing",
    "RepricingTotal",
    "Rule",
    "RuleGroup",
    "Service",
    "Table",
    "TariffChange",
    "TariffChangeDetail",
    "TariffTerms",
    "TariffYear",
    "YearKind",
    "YearStatus",
]
