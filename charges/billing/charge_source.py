"""The charges that billing itself makes: recurring items, interest and manual charges."""

from collections.abc import Iterator
from datetime import date, datetime

from django.db.models import Count, Sum
from django.urls import reverse
from django.utils import timezone

from charges.billing.models import Charge, ChargeBatch, ManualCharge, RecurringItem
from charges.billing.models.manual_charges import MANUAL
from charges.billing.models.recurring import RECURRING
from charges.billing.operations.recurring import charge_due_items
from charges.billing.queries.interest import INTEREST
from charges.billing.queries.recurring import period_start
from charges.billing.sources import ChargeSource, Held, Origin
from portal.accounts.models import User, Wholesaler
from portal.core.money import format_pence
from portal.core.months import last_day


class RecurringSource(ChargeSource):
    name = RECURRING

    def price_waiting(self, *, wholesaler: Wholesaler, month: date, now: datetime) -> list[str]:
        return charge_due_items(wholesaler=wholesaler, until=min(last_day(month), timezone.localdate(now)), now=now)

    def held(self, *, wholesaler: Wholesaler, month: date) -> Iterator[Held]:
        for item in (
            RecurringItem.objects.filter(wholesaler=wholesaler).exclude(held_because="").select_related("retailer")
        ):
            if period_start(item, item.periods_charged) <= last_day(month):
                yield Held(f"{item.reference}: {item}", item.held_because, item.get_absolute_url(), item.retailer.name)

    def forgotten(self) -> Iterator[str]:
        periods = ChargeBatch.objects.filter(source=self.name, reverses=None).exclude(key__contains=":deposit")
        posted = dict(periods.values_list("subject").annotate(Count("id")))
        returned = set(
            ChargeBatch.objects.filter(source=self.name, key__endswith="-returned").values_list("key", flat=True)
        )
        for item in RecurringItem.objects.iterator():
            if (count := posted.get(item.reference, 0) + bool(item.opened_by_id)) != item.periods_charged:
                yield f"{item.reference} has run for {item.periods_charged} periods, and the ledger has {count}."
            if item.ends_on and item.deposit_id and f"{item.pk}:deposit-returned" not in returned:
                yield f"{item.reference} has ended, and its deposit has not been returned."

    def origin(self, *, charge: Charge, user: User) -> Origin:
        item = RecurringItem.objects.get(pk=charge.batch.subject.removeprefix("RI-"))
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


class ManualSource(ChargeSource):
    name = MANUAL

    def forgotten(self) -> Iterator[str]:
        prices = Charge.objects.filter(batch__source=self.name, explanation__concedes=None)
        posted = dict(prices.values_list("batch__subject").annotate(Sum("amount_pence")))
        for charge in ManualCharge.objects.iterator():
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
