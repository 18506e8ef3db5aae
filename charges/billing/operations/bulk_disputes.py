"""Raising many queries at once."""

from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from django.db import transaction

from charges.billing.models import Charge, Dispute, InvoiceLine
from charges.billing.operations.disputes import email_finance, raise_dispute, tell_sources
from portal.accounts.models import User
from portal.core.wording import count_of

MAX_LISTED = 20


class NewDispute(NamedTuple):
    line: InvoiceLine
    charge: Charge
    net_pence: int | None
    query: str


@transaction.atomic
def raise_disputes(*, queries: Sequence[NewDispute], actor: User | None, now: datetime) -> list[Dispute]:
    """Raises them all or none. A wholesaler's finance team gets one email about each retailer's."""
    raised = []
    # In order of account, which is the order that their locks are taken in.
    for _, together in groupby(sorted(queries, key=_account), key=_account):
        disputes = [raise_dispute(**each._asdict(), notify=False, actor=actor, now=now) for each in together]
        context = {
            "retailer": disputes[0].retailer,
            "charges": count_of(len(disputes), "charge"),
            "total": sum(dispute.net_pence for dispute in disputes),
            "listed": disputes[:MAX_LISTED],
            "more": len(disputes[MAX_LISTED:]),
        }
        subject = f"{context['retailer']} has queried {context['charges']}"
        email_finance(disputes[0].wholesaler, subject, "billing/email/disputes_raised.txt", context)
        tell_sources(disputes)
        raised += disputes
    return raised


def _account(query: NewDispute) -> tuple[int, int]:
    return query.line.invoice.wholesaler_id, query.line.invoice.retailer_id
