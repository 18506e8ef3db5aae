"""H1: an allowance for water that was lost, or that does not reach the sewer."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from charges.engine import AllowanceCause, Fact, FactFault, Finding, KnownFact, Tariff
from charges.engine.facts.wording import listed
from charges.supply import operations as supply
from charges.supply.models.services import SERVICE_NAMES
from charges.supply.queries import WhatIf, propose_allowance, what_if
from charges.supply.queries.estimates import years_bill
from charges.tariffs.labels import ALLOWANCE_CAUSES as CAUSES
from charges.tariffs.queries import compiled
from portal.core.errors import RefusalError
from portal.core.wording import long_date
from workorders.facts import Facts, day_in, number_in
from workorders.processes import register, service_changes
from workorders.processes.allowances import questions as ask
from workorders.processes.allowances.claims import USUAL_CAUSES, Claim, questions_for
from workorders.processes.allowances.questions import CAUSE, EXCEPTION, FIRST_DAY, LAST_DAY, VOLUME
from workorders.processes.base import NO_METER, BillEffect, Case, Completion, Process, RaisedBy, TermsCheck
from workorders.processes.questions import Question

_ALWAYS_ASKED = (CAUSE, FIRST_DAY, LAST_DAY, VOLUME)


class Allowance(Process):
    code = "H1"
    raised_by = RaisedBy.EITHER
    metered = True
    has_visits = False
    asks = (*_ALWAYS_ASKED, ask.SERVICE, ask.WHOSE, ask.REPORTED, ask.REPAIRED, ask.CONDITIONS, ask.NEW_OCCUPIER)
    records = (EXCEPTION,)
    proceeds_on = (Finding.UPHELD,)
    stops_on = (Finding.NOT_UPHELD,)
    changes_register = True
    is_decision = True
    register_fields = {"first_day": FIRST_DAY.name, "last_day": LAST_DAY.name, "volume_m3": VOLUME.name}

    def request_questions(self, case: Case) -> tuple[Question, ...]:
        claim, (_, *rest) = Claim(case), _essentials(case)
        cause = CAUSE.offering({each.value: CAUSES[each] for each in _causes(case)})
        return cause, *[ask.WHOSE] * claim.turns_on_whose, *rest, *claim.questions()

    def outcome_questions(self, case: Case) -> tuple[Question, ...]:
        standing = self.check_terms(case)
        return *self.request_questions(case), *[EXCEPTION] * bool(standing and standing.needs_exception)

    def file_columns(self, tariff: Tariff) -> list[Fact]:
        allowances = tariff.document.terms.allowances
        needed = [question for each in allowances for question in questions_for(each)]
        needed += [ask.WHOSE] * any(each.whose for each in allowances)
        lasting = [each for each in allowances if each.cause.is_lasting]
        needed += [ask.SERVICE] * any(sum(len(o.services) for o in lasting if o.cause is e.cause) > 1 for e in lasting)
        facts = [question.fact for question in self.asks if question in (*_ALWAYS_ASKED, *needed)]
        has_share = any(each.cause is AllowanceCause.NON_RETURN for each in lasting)
        return facts + [tariff.facts[KnownFact.NON_RETURN]] * has_share

    def suggestions(self, case: Case, today: date) -> Facts:
        proposal = _proposal(Claim(case)).proposal
        return {VOLUME.name: proposal.allowance_m3} if proposal else {}

    def meter_obstacle(self, case: Case) -> str:
        """Surface water is not metered."""
        return "" if _causes(case) else super().meter_obstacle(case)

    def check(self, case: Case) -> Iterator[FactFault]:
        """A claim that breaks the tariff's terms can still be made: it is for the desk to decide."""
        yield from case.missing(*(question for question in _essentials(case) if question.required))
        claim = Claim(case)
        if claim.cause and not case.terms.allowances and claim.cause not in USUAL_CAUSES:
            yield FactFault(CAUSE.name, "This tariff has no allowance for that.")
        elif claim.cause not in (None, AllowanceCause.SURFACE_WATER) and not case.site.has_meter:
            yield FactFault(CAUSE.name, NO_METER)
        else:
            yield from _lasting_faults(claim) if claim.is_lasting else _faults_of_days(claim)
            yield from _faults_of_dates(claim)

    def check_terms(self, case: Case) -> TermsCheck | None:
        return Claim(case).check()

    def check_outcome(self, case: Case) -> Iterator[FactFault]:
        yield from self.check(case)
        standing = self.check_terms(case)
        if standing and standing.broken and not standing.is_discretionary:
            yield FactFault(KnownFact.FINDING, " ".join(["This claim cannot be upheld.", *standing.broken]))
            return
        yield from case.missing(*Claim(case).unanswered)
        if standing and standing.broken and EXCEPTION.name not in case.facts:
            yield FactFault(EXCEPTION.name, " ".join([*standing.broken, "To uphold it all the same, say why."]))

    def outcome_in_words(self, case: Case) -> str:
        standing = self.check_terms(case) if self.proceeds(case) else None
        if not (standing and standing.needs_exception):
            return super().outcome_in_words(case)
        reason = f"As an exception to the tariff's terms: {case.facts[EXCEPTION.name].removesuffix('.')}."
        return register.sentences(super().outcome_in_words(case), reason)

    def bill_effect(self, case: Case, today: date) -> BillEffect:
        claim, point = Claim(case), case.site.point
        if claim.is_lasting:
            service = claim.service if claim.service in case.site.services else None
            return BillEffect(what_if(point, day=today, service=service, facts=_lasting_facts(claim)))
        proposed, volume = _proposal(claim), number_in(case.facts, VOLUME.name)
        if volume is None and proposed.proposal:
            volume = proposed.proposal.allowance_m3
        if claim.terms and claim.terms.services and not claim.services:
            return BillEffect(problem="Nothing that this supply point is charged for would change.")
        effect = None if volume is None else _effect_of_volume(claim, volume, today)
        return BillEffect(effect, proposed.proposal, proposed.problem, _names(claim.services))

    def apply(self, completion: Completion) -> str:
        claim, facts = Claim(completion.case), completion.case.facts
        first, last = claim.first or completion.day, claim.last or completion.day
        if claim.is_lasting:
            return register.sentences(_withdraw(completion), _change_service(completion, claim, claim.starts or first))
        if (volume := number_in(facts, VOLUME.name)) is None:
            raise RefusalError("Give the volume to take off.", field=VOLUME.name)
        _grant(completion, first, last, volume, CAUSES[facts[CAUSE.name]], claim.services)
        completion.order.applied["allowance"] = completion.order.reference
        off = f" off {_names(claim.services)}" if claim.services else ""
        allowed = f"{volume:,f} m³ was allowed{off} for {long_date(first)} to {long_date(last)}."
        return register.sentences(service_changes.restore_services(completion), allowed)

    def undo(self, completion: Completion) -> str:
        return register.sentences(_withdraw(completion), service_changes.restore_services(completion))


def _causes(case: Case) -> list[AllowanceCause]:
    """Those that can be claimed for at this supply point."""
    offered = {each.cause for each in case.terms.allowances} or set(USUAL_CAUSES)
    if case.site.has_meter:
        return [cause for cause in AllowanceCause if cause in offered]
    drains = Claim(Case(case.site, case.tariff, case.service, {CAUSE.name: AllowanceCause.SURFACE_WATER}))
    return [AllowanceCause.SURFACE_WATER] if drains.for_its_cause and drains.service else []


def _essentials(case: Case) -> tuple[Question, ...]:
    """What is asked whatever the tariff's terms."""
    claim = Claim(case)
    if claim.cause is AllowanceCause.NON_RETURN:
        return CAUSE, FIRST_DAY, Question(case.tariff.facts[KnownFact.NON_RETURN], required=True)
    return (CAUSE, FIRST_DAY) if claim.is_lasting or not case.site.has_meter else _ALWAYS_ASKED


def _lasting_faults(claim: Claim) -> Iterator[FactFault]:
    if not claim.service and ask.SERVICE.name in claim.case.facts and claim.choice_of_services:
        yield FactFault(ask.SERVICE.name, f"Here it can come off only {_names(claim.choice_of_services, 'or')}.")
    elif not claim.service:
        named = [code for each in claim.for_its_cause for code in each.services]
        yield FactFault(CAUSE.name, f"This supply point is not charged for {_names(named, 'or') or 'wastewater'}.")
    elif claim.first and _others_days(claim.case, claim.first, claim.first):
        yield FactFault(FIRST_DAY.name, "That day is another retailer's. Give a later one.")


def _faults_of_days(claim: Claim) -> Iterator[FactFault]:
    case, first, last = claim.case, claim.first, claim.last
    if first and last and last < first:
        yield FactFault(LAST_DAY.name, "The last day is before the first.")
    elif last and last > case.request_day:
        yield FactFault(LAST_DAY.name, "The last day cannot be after the day of the request.")
    elif first and last and _others_days(case, first, last):
        yield FactFault(FIRST_DAY.name, "Some of these days are another retailer's. Leave those out.")
    elif first and last and _is_already_allowed(case, first, last):
        yield FactFault(FIRST_DAY.name, "An allowance for the same cause already covers some of these days.")


def _faults_of_dates(claim: Claim) -> Iterator[FactFault]:
    """Of those that the terms ask for."""
    asked = {question.name for question in claim.questions()}
    for name in sorted(asked & {ask.REPORTED.name, ask.REPAIRED.name, ask.NEW_OCCUPIER.name}):
        if (day := day_in(claim.case.facts, name)) and day > claim.case.request_day:
            yield FactFault(name, "This cannot be after the day of the request.")
    if ask.REPAIRED.name in asked and claim.ended and claim.last and claim.ended < claim.last:
        yield FactFault(ask.REPAIRED.name, "The leak cannot have been repaired before the last day affected.")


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


def _names(services: Sequence[str], word: str = "and") -> str:
    return listed((SERVICE_NAMES[code].lower() for code in services), word)


def _proposal(claim: Claim) -> BillEffect:
    """The volume that past use suggests, or why there is none."""
    first, last = claim.first, claim.last
    if not (first and last and first <= last) or _others_days(claim.case, first, last):
        return BillEffect()
    try:
        return BillEffect(proposal=propose_allowance(claim.case.site.point, first, last))
    except RefusalError as refusal:
        return BillEffect(problem=refusal.message)


def _effect_of_volume(claim: Claim, volume: Decimal, today: date) -> WhatIf:
    """Where the terms name services, it is a year of those alone."""
    site = claim.case.site
    whole = what_if(site.point, day=today, allowance_m3=volume)
    if not claim.services or whole.volume_m3 is None:
        return whole
    named = {code: facts for code, facts in site.services.items() if code in claim.services}
    volumes = whole.volume_m3, max(whole.volume_m3 - volume, Decimal(0))
    before, after = (years_bill(compiled(whole.year), site.point, today, named, each) for each in volumes)
    return WhatIf(whole.year, whole.volume_m3, before, after)


def _lasting_facts(claim: Claim) -> Facts:
    if claim.cause is AllowanceCause.SURFACE_WATER:
        return {KnownFact.SURFACE_WATER_ABATED.value: True}
    return {name: value for name, value in claim.case.facts.items() if name == KnownFact.NON_RETURN}


def _change_service(completion: Completion, claim: Claim, day: date) -> str:
    facts = _lasting_facts(claim)
    service_changes.change_tariff(completion, day=day, service=claim.service, facts=facts)
    if claim.cause is AllowanceCause.SURFACE_WATER:
        return f"Surface water is abated from {long_date(day)}."
    of_what = f" for {_names([claim.service])}" if len(claim.choice_of_services) > 1 else ""
    return f"Non-return to sewer is {facts[KnownFact.NON_RETURN]}%{of_what} from {long_date(day)}."


def _grant(
    completion: Completion, first: date, last: date, volume: Decimal, reason: str, services: Sequence[str] = ()
) -> None:
    """Replaces whatever the request was allowed before."""
    supply.grant_allowance(
        supply_point=completion.order.supply_point,
        first_day=first,
        last_day=last,
        volume_m3=volume,
        reason=reason,
        services=services,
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
