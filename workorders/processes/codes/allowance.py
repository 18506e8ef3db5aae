"""H1: an allowance for water that was lost, or that does not return to the sewer."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from charges.engine import WASTEWATER, FactFault, FactType, Finding, KnownFact, family_of
from charges.supply import operations as supply
from charges.supply.queries import propose_allowance, what_if
from portal.core.errors import RefusalError
from portal.core.wording import long_date
from workorders.facts import Facts, day_in, number_in
from workorders.processes import register, service_changes
from workorders.processes.base import BillEffect, Case, Completion, Process, RaisedBy
from workorders.processes.questions import Question, asked

NON_RETURN = "non_return"
CAUSES = {
    "leak": "A leak",
    "fire_fighting": "Fire fighting",
    "meter_fault": "A meter fault",
    NON_RETURN: "Water that does not return to the sewer",
}
CAUSE = asked("allowance_for", "What the allowance is for", FactType.CHOICE, required=True, choices=CAUSES)
FIRST_DAY = asked("allowance_from", "First day affected", FactType.DATE, required=True)
LAST_DAY = asked("allowance_to", "Last day affected", FactType.DATE, required=True)
VOLUME = asked("allowance_m3", "Volume to take off", FactType.NUMBER, unit="m³", minimum="-9999999", maximum="9999999")


class Allowance(Process):
    code = "H1"
    raised_by = RaisedBy.EITHER
    metered = True
    has_visits = False
    asks = (CAUSE, FIRST_DAY, LAST_DAY, VOLUME)
    proceeds_on = (Finding.UPHELD,)
    stops_on = (Finding.NOT_UPHELD,)
    changes_register = True
    is_decision = True
    register_fields = {"first_day": FIRST_DAY.name, "last_day": LAST_DAY.name, "volume_m3": VOLUME.name}

    def request_questions(self, case: Case) -> tuple[Question, ...]:
        if _is_non_return(case):
            return CAUSE, FIRST_DAY, Question(case.tariff.facts[KnownFact.NON_RETURN], required=True)
        return self.asks

    def outcome_questions(self, case: Case) -> tuple[Question, ...]:
        return self.request_questions(case)

    def suggestions(self, case: Case, today: date) -> Facts:
        proposal = None if _is_non_return(case) else _proposal(case).proposal
        return {VOLUME.name: proposal.allowance_m3} if proposal else {}

    def check(self, case: Case) -> Iterator[FactFault]:
        yield from case.missing(*(question for question in self.request_questions(case) if question.required))
        first, last = day_in(case.facts, FIRST_DAY.name), day_in(case.facts, LAST_DAY.name)
        if _is_non_return(case):
            if not _wastewater_service(case):
                yield FactFault(CAUSE.name, "This supply point is not charged for wastewater.")
            elif first and _others_days(case, first, first):
                yield FactFault(FIRST_DAY.name, "That day is another retailer's. Give a later one.")
        elif first and last and last < first:
            yield FactFault(LAST_DAY.name, "The last day is before the first.")
        elif last and last > case.request_day:
            yield FactFault(LAST_DAY.name, "The last day cannot be after the day of the request.")
        elif first and last and _others_days(case, first, last):
            yield FactFault(FIRST_DAY.name, "Some of these days are another retailer's. Leave those out.")
        elif first and last and _is_already_allowed(case, first, last):
            yield FactFault(FIRST_DAY.name, "An allowance for the same cause already covers some of these days.")

    def check_outcome(self, case: Case) -> Iterator[FactFault]:
        return self.check(case)

    def bill_effect(self, case: Case, today: date) -> BillEffect:
        point = case.site.point
        if _is_non_return(case):
            service, facts = _wastewater_service(case) or None, register.changed_facts(case)
            return BillEffect(what_if(point, day=today, service=service, facts=facts))
        proposed, volume = _proposal(case), number_in(case.facts, VOLUME.name)
        if volume is None and proposed.proposal:
            volume = proposed.proposal.allowance_m3
        effect = None if volume is None else what_if(point, day=today, allowance_m3=volume)
        return BillEffect(effect, proposed.proposal, proposed.problem)

    def apply(self, completion: Completion) -> str:
        facts = completion.case.facts
        first, last = (day_in(facts, each.name) or completion.day for each in (FIRST_DAY, LAST_DAY))
        if _is_non_return(completion.case):
            return register.sentences(_withdraw(completion), _set_non_return(completion, first))
        if (volume := number_in(facts, VOLUME.name)) is None:
            raise RefusalError("Give the volume to take off.", field=VOLUME.name)
        _grant(completion, first, last, volume, CAUSES[facts[CAUSE.name]])
        completion.order.applied["allowance"] = completion.order.reference
        allowed = f"{volume:,f} m³ was allowed for {long_date(first)} to {long_date(last)}."
        return register.sentences(service_changes.restore_services(completion), allowed)

    def undo(self, completion: Completion) -> str:
        return register.sentences(_withdraw(completion), service_changes.restore_services(completion))


def _is_non_return(case: Case) -> bool:
    return case.facts.get(CAUSE.name) == NON_RETURN


def _others_days(case: Case, first: date, last: date) -> bool:
    periods = case.site.point.periods.all()
    return any(each.retailer_id != case.retailer_id for each in periods if each.starts <= last and first < each.until)


def _is_already_allowed(case: Case, first: date, last: date) -> bool:
    """By another request. One that has been granted itself keeps its days."""
    granted = case.site.point.adjustments.filter(first_day__lte=last, last_day__gte=first).exclude(litres=0)
    alike = granted.filter(reason=CAUSES.get(case.facts.get(CAUSE.name, ""), "")).exclude(reference="")
    if case.order is None:
        return alike.exists()
    return not alike.filter(reference=case.order.reference) and alike.exists()


def _wastewater_service(case: Case) -> str:
    return next((code for code in case.site.services if family_of(code) == WASTEWATER), "")


def _proposal(case: Case) -> BillEffect:
    """The volume that past use suggests, or why there is none."""
    first, last = day_in(case.facts, FIRST_DAY.name), day_in(case.facts, LAST_DAY.name)
    if not (first and last and first <= last) or _others_days(case, first, last):
        return BillEffect()
    try:
        return BillEffect(proposal=propose_allowance(case.site.point, first, last))
    except RefusalError as refusal:
        return BillEffect(problem=refusal.message)


def _set_non_return(completion: Completion, day: date) -> str:
    share, service = completion.case.facts[KnownFact.NON_RETURN], _wastewater_service(completion.case)
    service_changes.change_tariff(completion, day=day, service=service, facts={KnownFact.NON_RETURN.value: share})
    return f"Non-return to sewer is {share}% from {long_date(day)}."


def _grant(completion: Completion, first: date, last: date, volume: Decimal, reason: str) -> None:
    """Replaces whatever the request was allowed before."""
    supply.grant_allowance(
        supply_point=completion.order.supply_point,
        first_day=first,
        last_day=last,
        volume_m3=volume,
        reason=reason,
        reference=completion.order.reference,
        **completion.acting,
    )


def _withdraw(completion: Completion) -> str:
    order = completion.order
    order.applied.pop("allowance", None)
    granted = order.supply_point.adjustments.filter(reference=order.reference).exclude(litres=0).first()
    if granted is None:
        return ""
    _grant(completion, granted.first_day, granted.last_day, Decimal(0), f"{granted.reason}, withdrawn")
    return "The allowance was withdrawn."
