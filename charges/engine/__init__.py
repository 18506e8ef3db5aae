"""The pricing engine: (tariff, service, facts) -> priced lines. See docs/pricing.md."""

from charges.engine.answers import default_of, read_answers
from charges.engine.asking import Outcome, outcomes, questions
from charges.engine.checking import Report, check, example_fault
from charges.engine.compiler.facts import vocabulary_of
from charges.engine.compiler.whole import compile_tariff
from charges.engine.faults import Fault, TariffError
from charges.engine.files.nodes import MOST_BYTES
from charges.engine.files.reading import faults_in, read_yaml
from charges.engine.files.writing import write_yaml
from charges.engine.plans import Plan
from charges.engine.pricing import plan, price
from charges.engine.results import Explanation, FactFault, Line, Result, Status
from charges.engine.schema.document import Band, CmosCode, Example, Service, ServiceKind, TariffDocument, TariffKind
from charges.engine.schema.facts import Choice, Fact, FactType, Source
from charges.engine.schema.rates import Rate, RateStatus, Recurrence, Vat
from charges.engine.schema.rules import ACTION_FIELDS, Action, Condition, Rule, RuleGroup, Table
from charges.engine.schema.terms import DatedAmount, Notice, ServiceTerms, Terms, WorkingHours
from charges.engine.sentences import describe, without_placeholders
from charges.engine.tariff import Tariff
from charges.engine.vocabulary import VOCABULARY
from charges.engine.wording import display_value

__all__ = [
    "ACTION_FIELDS",
    "MOST_BYTES",
    "VOCABULARY",
    "Action",
    "Band",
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
    "Line",
    "Notice",
    "Outcome",
    "Plan",
    "Rate",
    "RateStatus",
    "Recurrence",
    "Report",
    "Result",
    "Rule",
    "RuleGroup",
    "Service",
    "ServiceKind",
    "ServiceTerms",
    "Source",
    "Status",
    "Table",
    "Tariff",
    "TariffDocument",
    "TariffError",
    "TariffKind",
    "Terms",
    "Vat",
    "WorkingHours",
    "check",
    "compile_tariff",
    "default_of",
    "describe",
    "display_value",
    "example_fault",
    "faults_in",
    "outcomes",
    "plan",
    "price",
    "questions",
    "read_answers",
    "read_yaml",
    "vocabulary_of",
    "without_placeholders",
    "write_yaml",
]
