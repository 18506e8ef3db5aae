from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime

from django.utils import timezone

from charges.billing.ledger import locks
from charges.billing.ledger.corrections import correct_groups
from charges.billing.models import DraftHold, Invoice, IssueFailure, Kind, Step
from charges.billing.operations.holds import hold_unapproved
from charges.billing.operations.issuing import issue_invoice, refuse_future
from charges.billing.operations.steps import StepRun
from charges.billing.queries.drafts import unbilled
from charges.billing.sources import all_sources
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.isolation import isolated
from portal.core.wording import count_of


@dataclass
class MonthEnd:
    issued: list[Invoice] = field(default_factory=list)
    failures: list[IssueFailure] = field(default_factory=list)
    pricing_failures: list[str] = field(default_factory=list)
    holds: list[DraftHold] = field(default_factory=list)

    def __str__(self) -> str:
        said = ["There was nothing to invoice."]
        if self.issued or self.failures or self.holds:
            said = [f"Issued {count_of(len(self.issued), 'document')}."]
        if self.failures:
            said.append(f"{len(self.failures)} could not be issued.")
        if self.holds:
            said.append(f"Left {count_of(len(self.holds), 'held draft')}.")
        if self.pricing_failures:
            said.append("Some charges could not be priced, and are held.")
        return " ".join(said)


def price_waiting(*, wholesaler: Wholesaler, month: date, now: datetime) -> list[str]:
    """Has each source post what is ready, and gives a sentence for each thing that an error stopped."""
    run = StepRun(wholesaler, Step.PRICING, now)
    stopped: list[str] = []
    for source in all_sources():
        with run.attempt(f"Pricing of {source.name} charges"):
            stopped += source.price_waiting(wholesaler=wholesaler, month=month, now=now) or ()
    primary = unbilled(wholesaler, month).filter(kind=Kind.PRIMARY)
    for retailer in Retailer.objects.filter(pk__in=primary.values("retailer")):
        with run.attempt(f"Bringing the credits of {retailer} up to date"):
            months = set(primary.filter(retailer=retailer).values_list("month", flat=True))
            correct_groups(wholesaler_id=wholesaler.pk, retailer_id=retailer.pk, months=months, now=now)
    return [*stopped, *map(str, run.failures)]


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
    """Prices what is waiting and issues every draft that is not held.

    Given the `approved` pairs of retailer's id and kind, it issues those instead, and holds the rest.
    Each invoice has its own transaction, so one retailer's failure stops nobody else's.
    """
    refuse_future(month, timezone.localdate(now))
    outcome = MonthEnd()
    if approved is None:
        outcome.pricing_failures = price_waiting(wholesaler=wholesaler, month=month, now=now)
        drafts = unbilled(wholesaler, month).order_by("retailer__code", "kind")
        approved = list(drafts.values_list("retailer", "kind").distinct())
    else:
        hold_unapproved(
            wholesaler=wholesaler,
            month=month,
            approved=approved,
            through_batch_id=through_batch_id,
            actor=actor,
            now=now,
        )
    retailers = Retailer.objects.in_bulk({retailer_id for retailer_id, _ in approved})
    for done, (retailer_id, kind) in enumerate(approved):
        report(done, len(approved))
        retailer = retailers[retailer_id]
        causes: list[str] = []
        with isolated(f"the {kind} invoice to {retailer.code}", on_failure=causes.append):
            # Under the account's lock, so that a hold placed while the run is under way is heeded.
            locks.lock_account(wholesaler.pk, retailer_id)
            if hold := DraftHold.objects.filter(wholesaler=wholesaler, retailer=retailer, kind=kind).first():
                outcome.holds.append(hold)
                continue
            invoice = issue_invoice(
                wholesaler=wholesaler,
                retailer=retailer,
                kind=kind,
                month=month,
                through_batch_id=through_batch_id,
                actor=actor,
                now=now,
            )
        if causes:
            details = {"month": month, "cause": causes[0], "at": now}
            failure, _ = IssueFailure.objects.update_or_create(
                wholesaler=wholesaler, retailer=retailer, kind=kind, defaults=details
            )
            outcome.failures.append(failure)
        elif invoice:
            outcome.issued.append(invoice)
    return outcome
