"""The charges that billing itself makes: recurring items, interest and manual charges."""

from collections.abc import Iterator
from datetime import date, datetime

from django.db.models import Sum
from django.urls import reverse
from django.utils import timezone

from charges.billing.books.recurring import check_items
from charges.billing.checking import Finding, Scope
from charges.billing.models import Charge, Discrepancy, ManualCharge, RecurringItem
from charges.billing.models.manual_charges import MANUAL
from charges.billing.models.recurring import RECURRING, item_id
from charges.billing.operations.recurring import charge_due_items, charge_periods
from charges.billing.operations.recurring_discrepancies import wrongly_charged_periods
from charges.billing.queries.drafts import unbilled
from charges.billing.queries.interest import INTEREST
from charges.billing.queries.recurring_periods import ItemPeriods
from charges.billing.sources import ChargeSource, CheckedSource, Held, Origin
from portal.accounts.models import User, Wholesaler
from portal.core.batching import batched
from portal.core.money import format_pence
from portal.core.months import last_day


class RecurringSource(CheckedSource):
    name = RECURRING

    def price_waiting(self, *, wholesaler: Wholesaler, month: date, now: datetime) -> list[str]:
        return charge_due_items(wholesaler=wholesaler, until=min(last_day(month), timezone.localdate(now)), now=now)

    def held(self, *, wholesaler: Wholesaler, month: date) -> Iterator[Held]:
        held = RecurringItem.objects.filter(wholesaler=wholesaler).exclude(held_because="")
        for periods in ItemPeriods.of_each(held.select_related("retailer")):
            item, is_disconnected = periods.item, (periods.disconnected_on or date.max) <= last_day(month)
            if is_disconnected or not periods.is_up_to_date(last_day(month)):
                yield Held(f"{item.reference}: {item}", item.held_because, item.get_absolute_url(), item.retailer.name)

    def unfinished(self, *, wholesaler: Wholesaler, month: date) -> str:
        """An item that is held is listed as such, and stops no invoice."""
        drafted = unbilled(wholesaler, month).filter(source=self.name).values_list("subject", flat=True).distinct()
        for ids in batched(map(item_id, drafted)):
            for periods in ItemPeriods.of_each(
                RecurringItem.objects.filter(pk__in=ids, held_because="").exclude(spid="")
            ):
                if periods.is_wrongly_charged:
                    item = periods.item
                    return f"{item.reference} has yet to follow a change to {item.spid}. Price what is waiting first."
        return ""

    def check(self, scope: Scope) -> Iterator[Finding]:
        return check_items(scope)

    def discrepancies(self) -> Iterator[Discrepancy]:
        return wrongly_charged_periods()

    def put_right(self, discrepancy: Discrepancy, *, actor: User | None, now: datetime) -> None:
        charge_periods(item=RecurringItem.objects.get(pk=item_id(discrepancy.subject)), actor=actor, now=now)

    def origin(self, *, charge: Charge, user: User) -> Origin:
        item = RecurringItem.objects.visible_to(user).filter(pk=item_id(charge.batch.subject)).first()
        if item is None:
            return Origin(f"{charge.batch.subject}: {charge.explanation}")
        facts = [("Charged", item.get_period_display()), ("Started", f"{item.starts_on:%d/%m/%Y}")]
        if item.ends_on:
            facts.append(("Ended", f"{item.ends_on:%d/%m/%Y}"))
        return Origin(f"{item.reference}: {item}", item.get_absolute_url(), facts)


class InterestSource(ChargeSource):
    name = INTEREST

    def origin(self, *, charge: Charge, user: User) -> Origin:
        return Origin(
            f"Late payment of {charge.batch.reference}", reverse("billing:invoice", args=[charge.batch.subject])
        )


class ManualSource(CheckedSource):
    name = MANUAL

    def check(self, scope: Scope) -> Iterator[Finding]:
        prices = Charge.objects.filter(batch__source=self.name, explanation__concedes=None)
        posted = dict(prices.values_list("batch__subject").annotate(Sum("amount_pence")))
        for charge in ManualCharge.objects.filter(scope.where(day="supplied_on")).iterator():
            due, pence = 0 if charge.withdrawn_at else charge.net_pence, posted.get(charge.reference, 0)
            if due != pence:
                yield f"{charge.reference} is for {format_pence(due)}, and the ledger has {format_pence(pence)}."

    def origin(self, *, charge: Charge, user: User) -> Origin:
        manual = ManualCharge.objects.get(pk=charge.batch.subject.removeprefix("MC-"))
        facts = [("Raised by hand", f"{timezone.localdate(manual.raised_at):%d/%m/%Y}"), ("Why", manual.reason)]
        if manual.withdrawn_at:
            facts.append(("Withdrawn", f"{timezone.localdate(manual.withdrawn_at):%d/%m/%Y}"))
        if manual.raised_by and not user.is_retailer:
            facts.append(("Raised by", str(manual.raised_by)))
        return Origin(str(manual), manual.get_absolute_url() if user.is_finance else "", facts)
