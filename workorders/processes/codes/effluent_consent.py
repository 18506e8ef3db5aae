"""G2: applying for a consent to discharge trade effluent.

The decision is kept on the request, and leaves the register as it is, so there is nothing to undo. A discharge is
charged once it is added to the supply point, and a short-term one is never registered.
"""

from collections.abc import Iterator

from charges.engine import FactFault, FactType
from portal.core.months import add_months
from portal.core.wording import long_date
from workorders.facts import day_in
from workorders.processes.base import Case, Process
from workorders.processes.questions import Question, asked, recorded

MAX_SHORT_TERM_MONTHS = 6
FULL, SHORT_TERM = "full", "short_term"
ISSUED, REFUSED = "issued", "refused"

KIND = asked(
    "consent_type",
    "Type of consent",
    FactType.CHOICE,
    required=True,
    choices={FULL: "Full consent", SHORT_TERM: "Short-term consent"},
    help=f"A short-term consent lasts up to {MAX_SHORT_TERM_MONTHS} months. Attach the customer's signed application.",
)
TRADE = asked("consent_trade", "What produces the effluent", FactType.TEXT, required=True, help="Such as a laundry.")
DAILY_VOLUME = asked(
    "consent_daily_m3", "Most to be discharged in a day", FactType.NUMBER, required=True, unit="m³", minimum="0.001"
)
DECISION = recorded(
    "consent_decision",
    "Decision",
    FactType.CHOICE,
    required=True,
    choices={ISSUED: "A consent was issued", REFUSED: "The application was refused"},
)
NUMBER = recorded("consent_number", "Consent number", FactType.TEXT, required=True)
ISSUED_ON = recorded("consent_issued_on", "Date the consent was issued", FactType.DATE, required=True)
EXPIRES_ON = recorded("consent_expires_on", "Date the consent expires", FactType.DATE, required=True)


class EffluentConsent(Process):
    code = "G2"
    asks = (KIND, TRADE, DAILY_VOLUME)
    records = (DECISION, NUMBER, ISSUED_ON, EXPIRES_ON)

    def outcome_questions(self, case: Case) -> tuple[Question, ...]:
        return DECISION, *_terms_of_issue(case)

    def check_outcome(self, case: Case) -> Iterator[FactFault]:
        yield from case.missing(*_terms_of_issue(case))
        issued, expires = day_in(case.facts, ISSUED_ON.name), day_in(case.facts, EXPIRES_ON.name)
        if issued and expires and EXPIRES_ON in _terms_of_issue(case):
            latest = add_months(issued, MAX_SHORT_TERM_MONTHS)
            if not issued <= expires <= latest:
                span = f"{long_date(issued)} to {long_date(latest)}"
                yield FactFault(EXPIRES_ON.name, f"This short-term consent has to expire on a day from {span}.")

    def outcome_in_words(self, case: Case) -> str:
        facts, terms = case.facts, _terms_of_issue(case)
        if not terms:
            return "The application was refused." if DECISION.name in facts else super().outcome_in_words(case)
        expires = day_in(facts, EXPIRES_ON.name) if EXPIRES_ON in terms else None
        lasting = f"until {long_date(expires)}" if expires else "with no time limit"
        return f"Consent {facts[NUMBER.name]} was issued, {lasting}."


def _terms_of_issue(case: Case) -> tuple[Question, ...]:
    """What has to be known of a consent that was issued. Only a short-term one expires."""
    if case.facts.get(DECISION.name) != ISSUED:
        return ()
    return KIND, NUMBER, ISSUED_ON, *([EXPIRES_ON] if case.facts.get(KIND.name) == SHORT_TERM else [])
