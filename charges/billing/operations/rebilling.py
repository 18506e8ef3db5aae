"""A new price for a job that has been charged. A large fall in what was invoiced waits for a second person."""

import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction

from charges.approvals.models import ApprovalKind
from charges.approvals.operations import withdraw
from charges.billing.ledger import locks, rows_for
from charges.billing.models import ChargeBatch, CreditRequest
from charges.billing.operations.credits import submit, turn_down_credit
from charges.billing.subjects import ChargeSums, History, Subject, history_of
from charges.billing.subjects.history import ChargeRow, differences, keeping_unchanged
from charges.billing.vat import VatRate, total, with_vat
from charges.engine import Line
from charges.tariffs.models import TariffYear
from portal.accounts.models import User
from portal.core.errors import ConflictError


@transaction.atomic
def credit_and_rebill(
    *,
    batch: ChargeBatch,
    lines: Sequence[Line],
    reason: str,
    details: Mapping[str, object] | None = None,
    tariff_year: TariffYear | None = None,
    service: str = "",
    spid: str = "",
    approved_by: User | None = None,
    authorised_pence: int = 0,
    actor: User | None,
    now: datetime,
) -> CreditRequest:
    """Makes `lines` the price of the batch's subject. The next invoice carries the difference, less any credit's share.

    The tariff year, service and SPID default to the batch's. `details` goes to the source's `rebilled`.
    `approved_by` is a second person who has already agreed to the change, and `authorised_pence` is a part of the
    fall that has already passed the second-person rule.
    """
    locks.lock_account(batch.wholesaler_id, batch.retailer_id)
    batch = ChargeBatch.objects.get(pk=batch.pk)
    if ChargeBatch.objects.filter(reverses=batch).exists():
        raise ConflictError("These charges have already been replaced.")
    first = batch.charges.select_related("explanation").order_by("id").first()
    history = history_of(subject := Subject.of(batch, first))
    if CreditRequest.objects.filter(rebills__in=history.batches, state=CreditRequest.State.PENDING).exists():
        raise ConflictError("A correction of these charges is already waiting for approval.")
    if first:
        year_id = tariff_year.pk if tariff_year else first.explanation.tariff_year_id
        service, spid = service or first.explanation.service, spid or first.spid
        rows = rows_for(lines, year_id, service, spid, first.starts_on, first.ends_on)
    else:
        rows = rows_for(lines, tariff_year.pk if tariff_year else None, service, spid, batch.month, batch.month)
    rows = keeping_unchanged(history.due_rows, rows, history.explanations)
    fall = _fall_in_invoiced(history, rows, batch)
    request = CreditRequest(
        wholesaler=batch.wholesaler,
        retailer=batch.retailer,
        invoice=batch.invoice.current if batch.invoice and fall else None,
        rebills=batch,
        approved_by=approved_by if approved_by != actor else None,
        replacement=json.loads(json.dumps({"rows": rows, "details": dict(details or {})}, cls=DjangoJSONEncoder)),
        gross_pence=fall,
        reason=reason,
    )
    return submit(request, about=[subject], authorised_pence=authorised_pence, actor=actor, now=now)


def withdraw_rebill(request: CreditRequest, reason: str, *, now: datetime) -> None:
    """Drops a new price that is still waiting, and that events have overtaken. The caller holds the account's lock."""
    withdraw(request.wholesaler_id, ApprovalKind.CREDIT, request.pk, reason, now=now)
    turn_down_credit(request, reason, now=now)


def _fall_in_invoiced(history: History, rows: Sequence[ChargeRow], batch: ChargeBatch) -> int:
    """With VAT, how much further the new price would take the subject below what its invoices have billed."""
    if not batch.invoice_id:
        return 0
    charges = history.with_rows(differences(history.due_rows, rows)).sums

    def below_invoiced(sums: Iterable[ChargeSums]) -> int:
        waiting = with_vat(
            (VatRate.of(each.explanation.vat, batch.vat_percent), each.uninvoiced_pence + each.to_post_pence)
            for each in sums
        )
        return max(-total(waiting.values()).gross_pence, 0)

    return max(below_invoiced(charges.values()) - below_invoiced(history.sums.values()), 0)
