import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime

from django.db import InterfaceError, OperationalError
from django.utils import timezone

from charges.billing.models import Invoice, IssueFailure, Kind
from charges.billing.operations.issuing import issue_invoice, refuse_future
from charges.billing.operations.offsets import offset_credits
from charges.billing.queries.drafts import unbilled
from charges.billing.sources import all_sources
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.errors import RefusalError
from portal.core.wording import count_of

logger = logging.getLogger(__name__)


@dataclass
class MonthEnd:
    issued: list[Invoice] = field(default_factory=list)
    failures: list[IssueFailure] = field(default_factory=list)

    def __str__(self) -> str:
        if not self.issued and not self.failures:
            return "There was nothing to invoice."
        said = f"Issued {count_of(len(self.issued), 'document')}."
        return f"{said} {len(self.failures)} could not be issued." if self.failures else said


def price_waiting(*, wholesaler: Wholesaler, month: date, now: datetime) -> None:
    for source in all_sources():
        source.price_waiting(wholesaler=wholesaler, month=month, now=now)
    for retailer_id in set(unbilled(wholesaler, month).filter(kind=Kind.PRIMARY).values_list("retailer", flat=True)):
        offset_credits(wholesaler=wholesaler, retailer_id=retailer_id, month=month, now=now)


def invoice_month(
    *,
    wholesaler: Wholesaler,
    month: date,
    approved: list[tuple[int, str]] | None = None,
    through_batch_id: int | None = None,
    actor: User | None,
    now: datetime,
    report: Callable[[int, int], None] = lambda done, total: None,
) -> MonthEnd:
    """Prices what is waiting and issues every draft, or only the `approved` pairs of retailer's id and kind.

    Each invoice has its own transaction, so one retailer's failure stops nobody else's.
    """
    refuse_future(month, timezone.localdate(now))
    if approved is None:
        price_waiting(wholesaler=wholesaler, month=month, now=now)
        drafts = unbilled(wholesaler, month).order_by("retailer__code", "kind")
        approved = list(drafts.values_list("retailer", "kind").distinct())
    retailers = Retailer.objects.in_bulk({retailer_id for retailer_id, _ in approved})
    outcome = MonthEnd()
    for done, (retailer_id, kind) in enumerate(approved):
        report(done, len(approved))
        retailer = retailers[retailer_id]
        try:
            invoice = issue_invoice(
                wholesaler=wholesaler,
                retailer=retailer,
                kind=kind,
                month=month,
                through_batch_id=through_batch_id,
                actor=actor,
                now=now,
            )
        except (InterfaceError, OperationalError):
            # The database's trouble is not this retailer's. The job is tried again, and carries on from here.
            raise
        except Exception as error:
            details = {"month": month, "cause": _cause(error, retailer), "at": now}
            failure, _ = IssueFailure.objects.update_or_create(
                wholesaler=wholesaler, retailer=retailer, kind=kind, defaults=details
            )
            outcome.failures.append(failure)
        else:
            outcome.issued += filter(None, [invoice])
    return outcome


def _cause(error: Exception, retailer: Retailer) -> str:
    if isinstance(error, RefusalError):
        return error.message
    logger.error("Could not issue an invoice to %s", retailer.code, exc_info=error)
    return f"An unexpected fault ({type(error).__name__}). The log has the details."
