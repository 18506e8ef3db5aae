from collections.abc import Sequence
from datetime import date, datetime

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from charges.approvals.models import Approval, ApprovalKind
from charges.approvals.operations import authorise, withdraw
from charges.billing.queries.vat_rates import vat_percent_on, with_standard_vat
from charges.engine import KnownFact
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.money import format_pence
from portal.core.months import add_months
from portal.core.wording import long_date
from workorders.models import DeferralReason, Quotation, QuotationLine, Visit, WorkOrder
from workorders.moves import Move
from workorders.operations.clock import end_deferrals, wait_for_retailer
from workorders.operations.text import required_plain_text
from workorders.operations.timeline import StaleError, begin_move, record
from workorders.pricing.quoting import Cost, Labour, StandardCharge, quotation_lines
from workorders.queries.approvals import about_order, standard_pence
from workorders.queries.context import schedule_of
from workorders.queries.progress import booked_visit

Status = Quotation.Status


@transaction.atomic
def offer_quotation(
    *,
    order: WorkOrder,
    scope: str,
    standard: Sequence[StandardCharge] = (),
    labour: Sequence[Labour] = (),
    costs: Sequence[Cost] = (),
    valid_until: date | None = None,
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> Quotation:
    """Marks the job as non-standard, and replaces any quotation that stands. The clock stops until the answer.

    One far below the standard price is only proposed, and is offered when a second person approves it.
    """
    begin_move(order, Move.OFFER_QUOTATION, actor=actor, seen=seen)
    today, schedule = timezone.localdate(now), schedule_of(order)
    scope = required_plain_text(scope, "Describe the work.", field="scope")
    valid_until = valid_until or default_valid_until(order, today)
    if schedule.gap:
        raise RefusalError(schedule.gap)
    if not today <= valid_until <= add_months(today, 12):
        raise RefusalError("A quotation is valid until a day in the next twelve months.", field="valid_until")
    _refuse_if_booked(order)
    if not (lines := quotation_lines(schedule.tariff, order.service, standard, labour, costs)):
        raise RefusalError("Add a standard charge, some labour or a cost.")
    drop_proposed_quotation(order, "It was revised.", now)
    quotation = Quotation.objects.create(
        order=order,
        revision=order.quotations.count() + 1,
        status=Status.PROPOSED,
        scope=scope,
        net_pence=sum(line.amount_pence for line in lines),
        vat_percent=vat_percent_on(order.wholesaler_id, today),
        valid_until=valid_until,
        offered_at=now,
        offered_by=actor,
    )
    for line in lines:
        line.quotation = quotation
    QuotationLine.objects.bulk_create(lines)
    usual = standard_pence(order)
    approval = Approval(
        wholesaler=order.wholesaler,
        retailer=order.retailer,
        kind=ApprovalKind.QUOTATION,
        key=str(order.pk),
        summary=f"A quotation of {format_pence(quotation.net_pence)} in place of {format_pence(usual)}, on {order}",
        reason=scope,
        url=order.get_absolute_url(),
        effect_pence=with_standard_vat(order.wholesaler_id, usual - quotation.net_pence, today),
    )
    if actor is None or authorise(approval, subjects=[about_order(order)], revises=True, actor=actor, now=now):
        make_offer(order, quotation, now)
    else:
        record(order, Move.PROPOSE_QUOTATION, actor=actor, now=now, summary=_figure(quotation), text=scope)
    return quotation


def make_offer(order: WorkOrder, quotation: Quotation, now: datetime) -> None:
    """For one that has passed the second-person rule. The caller has begun the move."""
    today = timezone.localdate(now)
    _refuse_if_booked(order)
    if quotation.valid_until < today:
        raise ConflictError(f"{quotation} was valid only until {long_date(quotation.valid_until)}. Make a new one.")
    order.quotations.filter(status__in=[Status.OFFERED, Status.ACCEPTED]).update(status=Status.REVISED)
    quotation.status, quotation.offered_at = Status.OFFERED, now
    quotation.save()
    order.outcome = {**order.outcome, KnownFact.NON_STANDARD: True}
    wait_for_retailer(order, DeferralReason.RETAILER, today)
    summary = f"{_figure(quotation)} It is valid until {long_date(quotation.valid_until)}."
    record(order, Move.OFFER_QUOTATION, actor=quotation.offered_by, now=now, summary=summary, text=quotation.scope)


def drop_proposed_quotation(order: WorkOrder, why: str, now: datetime) -> None:
    if order.quotations.filter(status=Status.PROPOSED).update(status=Status.DROPPED):
        withdraw(order.wholesaler_id, ApprovalKind.QUOTATION, order.pk, why, now=now)


def _refuse_if_booked(order: WorkOrder) -> None:
    if (visit := booked_visit(order)) and visit.purpose == Visit.Purpose.WORK:
        raise ConflictError("The work is booked. Record or cancel that visit before you offer a quotation.")


def default_valid_until(order: WorkOrder, today: date) -> date:
    months = schedule_of(order).terms_for(order.service).quotation_valid_months
    return add_months(today, months or settings.SLUICE_QUOTATION_VALID_MONTHS)


@transaction.atomic
def accept_quotation(
    *,
    order: WorkOrder,
    revision: int | None = None,
    text: str = "",
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> Quotation:
    """Accepts the quotation on offer, unless it is not the `revision` that the person read."""
    begin_move(order, Move.ACCEPT_QUOTATION, actor=actor, seen=seen)
    quotation = _on_offer(order, revision)
    if quotation.valid_until < timezone.localdate(now):
        raise ConflictError(f"The quotation expired on {long_date(quotation.valid_until)}. Ask for a new one.")
    return _answer(order, quotation, Status.ACCEPTED, Move.ACCEPT_QUOTATION, text, actor, now)


@transaction.atomic
def decline_quotation(
    *,
    order: WorkOrder,
    revision: int | None = None,
    text: str = "",
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> Quotation:
    begin_move(order, Move.DECLINE_QUOTATION, actor=actor, seen=seen)
    return _answer(order, _on_offer(order, revision), Status.DECLINED, Move.DECLINE_QUOTATION, text, actor, now)


def _on_offer(order: WorkOrder, revision: int | None) -> Quotation:
    quotation = order.quotations.get(status=Status.OFFERED)
    if revision not in (None, quotation.revision):
        raise StaleError(
            f"Revision {revision} is not on offer, so nothing was saved. "
            f"Read revision {quotation.revision} before you answer: {_figure(quotation)}"
        )
    return quotation


@transaction.atomic
def expire_quotation(*, order: WorkOrder, now: datetime) -> None:
    begin_move(order, Move.EXPIRE_QUOTATION, actor=None)
    if quotation := order.quotations.filter(status=Status.OFFERED, valid_until__lt=timezone.localdate(now)).first():
        _answer(order, quotation, Status.EXPIRED, Move.EXPIRE_QUOTATION, "", None, now)


def _answer(
    order: WorkOrder, quotation: Quotation, status: Status, move: Move, text: str, actor: User | None, now: datetime
) -> Quotation:
    quotation.status, quotation.answered_at, quotation.answered_by = status, now, actor
    quotation.save()
    end_deferrals(order, timezone.localdate(now), automatic=True)
    record(order, move, actor=actor, now=now, summary=_figure(quotation), text=text)
    return quotation


def _figure(quotation: Quotation) -> str:
    return f"{quotation}, for {format_pence(quotation.net_pence)} before VAT."
