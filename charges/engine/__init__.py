"""The pricing engine: (tariff, service, facts) -> priced lines. See docs/pricing.md."""

from charges.engine.analysis.checks import Report, check, example_fault
from charges.engine.analysis.questions import Outcome, outcomes, questions
from charges.engine.analysis.sentences import describe, without_placeholders
from charges.engine.analysis.slips import Slip
from charges.engine.compiler.document import compile_tariff
from charges.engine.compiler.facts import vocabulary_of
from charges.engine.facts.answers import Answers, Value, Values, default_of, read_answers
from charges.engine.facts.vocabulary import VOCABULARY
from charges.engine.facts.wording import display_value
from charges.engine.faults import Fault, TariffError, place_of
from charges.engine.files.nodes import MAX_BYTES
from charges.engine.files.reading import faults_in, read_yaml, with_lines
from charges.engine.files.writing import write_yaml
from charges.engine.meanings import (
    BULK_SUPPLY,
    ITEM_SERVICE,
    RUN_FACTS,
    TRADE_EFFLUENT,
    WASTEWATER,
    Basis,
    Finding,
    KnownFact,
    Occupancy,
    Supply,
    basis_of,
    family_of,
    is_discharge,
    is_metered,
    is_sewerage,
    metered_form_of,
)
from charges.engine.pricing.calculation import price
from charges.engine.pricing.planning import meter_plans, plan
from charges.engine.pricing.plans import Plan, price_volume
from charges.engine.pricing.supplies import price_meters, price_supply
from charges.engine.pricing.tariff import Tariff
from charges.engine.results import Explanation, FactFault, Line, Result
from charges.engine.rules.periods import TimeUnit
from charges.engine.schema.document import Band, CmosCode, Example, Service, ServiceKind, TariffDocument, TariffKind
from charges.engine.schema.facts import Choice, Fact, FactType, Source
from charges.engine.schema.rates import Rate, RateStatus, Recurrence, Vat
from charges.engine.schema.rules import ACTION_FIELDS, Action, Condition, Over, Per, Rule, RuleGroup, Status, Table
from charges.engine.schema.seasons import Season
from charges.engine.schema.terms import (
    AllowanceCause,
    AllowanceTerms,
    DatedAmount,
    LeakOwner,
    Notice,
    ServiceTerms,
    Terms,
    WorkingHours,
)

__all__ = [
    "ACTION_FIELDS",
    "BULK_SUPPLY",
    "ITEM_SERVICE",
    "MAX_BYTES",
    "RUN_FACTS",
    "TRADE_EFFLUENT",
    "VOCABULARY",
    "WASTEWATER",
    "Action",
    "AllowanceCause",
    "AllowanceTerms",
    "Answers",
    "Band",
    "Basis",
    "Choice",
    "CmosCode",
    "Condition",
    "DatedAmount",
    "Example",
    "Explanation",
    "Fact",
    "FactFault",
    "FactType",
    "Fault",
    "Finding",
    "KnownFact",
    "LeakOwner",
    "Line",
    "Notice",
    "Occupancy",
    "Outcome",
    "Over",
    "Per",
    "Plan",
    "Rate",
    "RateStatus",
    "Recurrence",
    "Report",
    "Result",
    "Rule",
    "RuleGroup",
    "Season",
    "Service",
    "ServiceKind",
    "ServiceTerms",
    "Slip",
    "Source",
    "Status",
    "Supply",
    "Table",
    "Tariff",
    "TariffDocument",
    "TariffError",
    "TariffKind",
    "Terms",
    "TimeUnit",
    "Value",
    "Values",
    "Vat",
    "WorkingHours",
    "basis_of",
    "check",
    "compile_tariff",
    "default_of",
    "describe",
    "display_value",
    "example_fault",
    "family_of",
    "faults_in",
    "is_discharge",
    "is_metered",
    "is_sewerage",
    "meter_plans",
    "metered_form_of",
    "outcomes",
    "place_of",
    "plan",
    "price",
    "price_meters",
    "price_supply",
    "price_volume",
    "questions",
    "read_answers",
    "read_yaml",
    "vocabulary_of",
    "with_lines",
    "without_placeholders",
    "write_yaml",
]
