import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime

from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction

from charges.billing.ledger import locks, rows_for
from charges.billing.models import ChargeBatch, CreditRequest
from charges.billing.operations.credits import submit
from charges.billing.operations.reversals import standing_batches
from charges.billing.queries.credits import creditable, work_out_credit
from charges.billing.queries.drafts import sums_of
from charges.billing.vat import total
from charges.engine import Line
from charges.tariffs.models import TariffYear
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError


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
    actor: User | None,
    now: datetime,
) -> CreditRequest:
    """Takes back all that stands charged for the batch's subject, and charges `lines` on the next invoice instead.

    An invoiced batch gets a credit note. One that is unbilled, or that a credit note cannot cover, is reversed on the
    next invoice. The tariff year, service and SPID default to the batch's. `details` goes to the source's `rebilled`.
    `approved_by` is a second person who has already agreed to the change.
    """
    locks.lock_account(batch.wholesaler_id, batch.retailer_id)
    batch = ChargeBatch.objects.get(pk=batch.pk)
    standing = standing_batches(batch)
    if batch not in standing:
        raise ConflictError("These charges have already been replaced.")
    if CreditRequest.objects.filter(rebills__in=standing, state=CreditRequest.State.PENDING).exists():
        raise ConflictError("A correction of these charges is already waiting for approval.")
    if first := batch.charges.select_related("explanation").order_by("id").first():
        year_id = tariff_year.pk if tariff_year else first.explanation.tariff_year_id
        rows = rows_for(
            lines, year_id, service or first.explanation.service, spid or first.spid, first.starts_on, first.ends_on
        )
    else:
        rows = rows_for(lines, tariff_year.pk if tariff_year else None, service, spid, batch.month, batch.month)
    request = CreditRequest(
        wholesaler=batch.wholesaler,
        retailer=batch.retailer,
        rebills=batch,
        approved_by=approved_by if approved_by != actor else None,
        replacement=json.loads(json.dumps({"rows": rows, "details": dict(details or {})}, cls=DjangoJSONEncoder)),
        gross_pence=total(sums_of(ChargeBatch.objects.filter(pk__in=[b.pk for b in standing])).values()).gross_pence,
        reason=reason,
    )
    if invoice := batch.invoice:
        amounts = dict(creditable(invoice).filter(charge__batch=batch).values_list("pk", "remaining_pence"))
        with suppress(RefusalError):
            request.gross_pence = work_out_credit(invoice, amounts).gross_pence
            request.invoice, request.amounts = invoice, {str(line_id): pence for line_id, pence in amounts.items()}
    return submit(request, actor=actor, now=now)
