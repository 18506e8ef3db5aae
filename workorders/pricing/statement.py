"""The lines of a work order: the job, each aborted visit, each missed appointment, and any adjustment."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Self, TypeVar

from charges import engine
from charges.billing.ledger import manual_line
from charges.engine import Explanation, KnownFact, Line, Result, Source, Status, Tariff, Vat
from portal.core.errors import RefusalError
from portal.core.money import to_pence, to_pounds
from portal.core.wording import long_datetime
from workorders.business_days import Calendar
from workorders.facts import Facts
from workorders.models import Adjustment, Quotation, Visit, WorkOrder
from workorders.pricing.visits import VisitRules, facts_of_losing, is_work_made
from workorders.states import State

Part = TypeVar("Part", Visit, Adjustment)


class CannotPriceError(RefusalError):
    """The message is the reason that the work order is held."""


@dataclass(frozen=True)
class Record:
    """Everything about a work order that its price depends on."""

    order: WorkOrder
    visits: Sequence[Visit] = ()
    quotation: Quotation | None = None
    adjustments: Sequence[Adjustment] = ()
    # For an estimate: the facts of a visit that may yet be needed.
    planned: Mapping[str, bool] | None = None

    @classmethod
    def of(cls, order: WorkOrder) -> Self:
        accepted = (each for each in order.quotations.all() if each.status == Quotation.Status.ACCEPTED)
        return cls(order, list(order.visits.all()), next(accepted, None), list(order.adjustments.all()))

    @classmethod
    def of_each(cls, orders: Sequence[WorkOrder], quoted: Sequence[str] = (Quotation.Status.ACCEPTED,)) -> list[Self]:
        """In a fixed number of queries, and without the three managers for each order that prefetching would build."""
        ids = [order.pk for order in orders]
        visits = _by_order(Visit.objects.filter(order__in=ids))
        adjustments = _by_order(Adjustment.objects.filter(order__in=ids))
        accepted = Quotation.objects.filter(order__in=ids, status__in=quoted)
        quotations = {each.order_id: each for each in accepted.select_related("order").prefetch_related("lines")}
        return [cls(order, visits[order.pk], quotations.get(order.pk), adjustments[order.pk]) for order in orders]

    def approved(self, kind: Adjustment.Kind) -> list[Adjustment]:
        return [each for each in self.adjustments if each.kind == kind and each.status == Adjustment.Status.APPROVED]


def _by_order(rows: Iterable[Part]) -> dict[int, list[Part]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row.order_id].append(row)
    return grouped


def pricing_facts(tariff: Tariff, facts: Facts) -> Facts:
    """Leaves out what only a process asks. A fact that the tariff has since dropped has no effect."""
    return {name: value for name, value in facts.items() if name in tariff.facts}


def reads(tariff: Tariff, service: str, fact: str) -> bool:
    return service in tariff.programs and fact in tariff.programs[service].reads


def net_pence(lines: Sequence[Line]) -> int:
    return sum(to_pence(line.amount) for line in lines)


def statement(record: Record, tariff: Tariff, calendar: Calendar) -> list[Line]:
    rules = VisitRules(tariff.terms_for(record.order.service), calendar)
    lines: list[Line] = []
    unlisted: list[str] = []
    for what, result in _parts(record, tariff, rules):
        if result.status is Status.QUOTE_REQUIRED:
            unlisted.append(f"{what} has no price in the tariff. {result.message}")
        elif not result.is_priced:
            raise CannotPriceError(f"{what} cannot be priced. {result.message}")
        lines += result.lines
    if unlisted and not record.approved(Adjustment.Kind.AGREED):
        raise CannotPriceError(f"{' '.join(unlisted)} Correct the facts, or enter the price that was agreed.")
    lines += map(_added, record.approved(Adjustment.Kind.AGREED)[-1:] if unlisted else ())
    lines += map(_added, record.approved(Adjustment.Kind.CHARGE))
    lines += _waivers(record.approved(Adjustment.Kind.WAIVER), lines)
    return lines + list(_missed_appointments(record, rules))


def job_result(record: Record, tariff: Tariff, rules: VisitRules) -> Result:
    """The job itself, as it would be priced if it were completed on this record."""
    from_visits: Facts = {
        **visit_facts(record, rules),
        KnownFact.LATE: record.order.on_time is False,
        **(record.planned or {}),
    }
    return _job(record, tariff, _stated_facts(record.order, tariff) | from_visits)


def visit_facts(record: Record, rules: VisitRules) -> dict[str, bool]:
    """Work on a visit that nobody recorded was done when it was wanted, and apart from every survey."""
    order, visits = record.order, record.visits
    if order.has_unrecorded_visit and not any(map(is_work_made, visits)):
        return {**rules.facts_of_surveys(visits), KnownFact.OUT_OF_HOURS: _is_wanted_out_of_hours(order)}
    return rules.facts_of_work(visits)


def _is_wanted_out_of_hours(order: WorkOrder) -> bool:
    return bool(order.facts.get(KnownFact.OUT_OF_HOURS))


def _stated_facts(order: WorkOrder, tariff: Tariff, known: Facts | None = None) -> Facts:
    facts = pricing_facts(tariff, order.known_facts if known is None else known)
    return {name: value for name, value in facts.items() if tariff.facts[name].source is not Source.VISIT}


def _parts(record: Record, tariff: Tariff, rules: VisitRules) -> Iterator[tuple[str, Result]]:
    order = record.order
    if order.is_field_job:
        yield "The job", engine.price(tariff, order.service, pricing_facts(tariff, order.known_facts))
        return
    for visit in charged_as_aborted(record, tariff, rules):
        yield f"The visit of {long_datetime(visit.starts_at)}", aborted_result(record, visit, tariff, rules)
    facts = _stated_facts(order, tariff)
    if order.charged_as_id:
        return
    if order.state != State.CANCELLED:
        yield "The job", job_result(record, tariff, rules)
    elif facts.get(KnownFact.CANCELLED_AFTER_SURVEY):
        surveyed = {**facts, **rules.facts_of_surveys(record.visits), KnownFact.NON_STANDARD: False}
        yield "The survey", engine.price(tariff, order.service, surveyed)


def charged_as_aborted(record: Record, tariff: Tariff, rules: VisitRules) -> list[Visit]:
    """A service with no rule for an aborted visit has no charge for one."""
    has_rule = reads(tariff, record.order.service, KnownFact.ABORTED)
    return [visit for visit in record.visits if has_rule and rules.is_charged_as_aborted(visit)]


def aborted_result(record: Record, visit: Visit, tariff: Tariff, rules: VisitRules) -> Result:
    """What the retailer was told that losing this visit would cost, whatever has been found or quoted since."""
    told = record.order.known_facts if visit.is_booked else visit.facts_when_lost
    result = _abortive_price(record, tariff, rules.facts_of_aborted(visit), told)
    which = f"{visit} of {long_datetime(visit.starts_at)}."
    return result._replace(lines=tuple(_with_reason(line, f"{which} {line.reason}") for line in result.lines))


def abortive_charges(record: Record, tariff: Tariff, rules: VisitRules) -> dict[str, Result]:
    """By purpose, what losing the booked visit would cost or, with none booked, a visit when it is wanted."""
    order = record.order
    if not reads(tariff, order.service, KnownFact.ABORTED):
        return {}
    visits = {purpose: facts_of_losing(purpose, _is_wanted_out_of_hours(order)) for purpose in Visit.Purpose.values}
    visits |= {visit.purpose: rules.facts_of_aborted(visit) for visit in record.visits if visit.is_booked}
    return {purpose: _abortive_price(record, tariff, facts, order.known_facts) for purpose, facts in visits.items()}


def _abortive_price(record: Record, tariff: Tariff, of_visit: Mapping[str, bool], told: Facts | None) -> Result:
    """The standard charge on the facts that were `told`. If they give none, the request's own facts are tried."""
    order = record.order

    def price(known: Facts, *, non_standard: bool = False) -> Result:
        settled: Facts = {KnownFact.CANCELLED_AFTER_SURVEY: False, KnownFact.NON_STANDARD: non_standard}
        facts = {**_stated_facts(order, tariff, known), **of_visit, **settled}
        return engine.price(tariff, order.service, pricing_facts(tariff, facts))

    if told is not None and (result := price(told)).is_priced:
        return result
    is_quoted = bool(order.known_facts.get(KnownFact.NON_STANDARD) or record.quotation)
    result = price(order.known_facts, non_standard=is_quoted and not of_visit[KnownFact.ABORTED_SURVEY])
    # A price that was agreed for want of one in the tariff goes on covering the visit.
    return result if result.is_priced or record.approved(Adjustment.Kind.AGREED) else price(order.known_facts)


def _job(record: Record, tariff: Tariff, facts: Facts) -> Result:
    service = record.order.service
    if facts.get(KnownFact.NON_STANDARD) or record.quotation:
        if (standard := _excused(tariff, service, {**facts, KnownFact.NON_STANDARD: False})) is not None:
            return standard
        if facts.get(KnownFact.LATE) and (free := _unquoted_when_late(tariff, service, facts)) is not None:
            return free
        if record.quotation:
            return Result(Status.PRICED, lines=tuple(quoted_lines(record.quotation)))
    return engine.price(tariff, service, facts)


def _excused(tariff: Tariff, service: str, facts: Facts) -> Result | None:
    """The tariff's price, where the finding or the wholesaler's lateness waives the job. That overrides a quotation."""
    result = engine.price(tariff, service, facts)
    if result.net is None or not any(line.waived for line in result.lines):
        return None
    others = (outcome.result for outcome in engine.outcomes(tariff, service, {**facts, KnownFact.LATE: False}))
    return result if any(other.net is None or other.net > result.net for other in others) else None


def _unquoted_when_late(tariff: Tariff, service: str, facts: Facts) -> Result | None:
    """A job that is free as standard has no price to waive, but lateness can still do away with its quotation."""
    facts = {**facts, KnownFact.NON_STANDARD: True}
    late, on_time = (engine.price(tariff, service, {**facts, KnownFact.LATE: is_late}) for is_late in (True, False))
    return late if late.is_priced and not on_time.is_priced else None


def quoted_lines(quotation: Quotation) -> Iterator[Line]:
    for line in quotation.lines.all():
        explanation = Explanation(
            ref=line.ref,
            description=line.description,
            unit=line.unit,
            unit_price=line.rate,
            clause=line.clause,
            reason=f"{line.get_kind_display()} in quotation {quotation.number}.",
            vat=Vat(line.vat),
            rule="",
        )
        yield Line(explanation, Decimal(f"{line.quantity.normalize():f}"), to_pounds(line.amount_pence))


def _added(adjustment: Adjustment) -> Line:
    return manual_line(description=str(adjustment), amount=to_pounds(adjustment.amount_pence), reason=adjustment.reason)


def _waivers(waivers: Sequence[Adjustment], lines: Sequence[Line]) -> list[Line]:
    """A waiver comes off what is charged, at that charge's VAT. It never takes a deposit, or becomes a payment."""
    left = {
        vat: sum((each.amount for each in lines if each.vat == vat and not each.deposit), Decimal(0)) for vat in Vat
    }
    taken = []
    for waiver in waivers:
        wanted = to_pounds(waiver.amount_pence)
        for vat in Vat:
            if (amount := min(wanted, left[vat])) > 0:
                taken.append(manual_line(description=str(waiver), amount=-amount, reason=waiver.reason, vat=vat))
                wanted, left[vat] = wanted - amount, left[vat] - amount
    return taken


def _missed_appointments(record: Record, rules: VisitRules) -> Iterator[Line]:
    for visit in record.visits:
        if payment := rules.payment_for(visit):
            yield manual_line(
                description="Missed-appointment payment",
                amount=-payment,
                reason=f"The wholesaler did not keep the appointment of {long_datetime(visit.starts_at)}. "
                "The retailer passes this on to its customer.",
                clause="Guaranteed Standards Scheme",
            )


def _with_reason(line: Line, reason: str) -> Line:
    return line._replace(explanation=replace(line.explanation, reason=reason))
