"""Things that happen to supply points without a request, and a job that cannot be priced."""

from datetime import date, timedelta
from decimal import Decimal
from random import Random

from django.db.models import Sum

from charges.billing.models import Charge
from charges.billing.subjects.naming import VOLUME_UNIT
from charges.supply import operations as supply
from charges.supply.models import SupplyPoint
from portal.accounts.models import Retailer, Wholesaler
from portal.demo.people import person
from portal.demo.premises import next_read
from portal.demo.timeline import Story, at
from workorders import operations


def switch_and_vacancy(point: SupplyPoint, retailer: Retailer, *, today: date) -> Story:
    officer = person("desk", point.wholesaler)
    yield (now := at(today - timedelta(days=80), 9))
    supply.change_supply_point(
        supply_point=point, day=now.date(), retailer=retailer, reason="Switched retailer", actor=officer, now=now
    )
    yield (now := at(today - timedelta(days=40), 9))
    supply.change_supply_point(
        supply_point=point, day=now.date(), is_vacant=True, reason="The tenant left", actor=officer, now=now
    )


def doubtful_read(point: SupplyPoint, *, today: date, random: Random) -> Story:
    yield (now := at(today, 0, 3))
    meter = point.meters.get()
    too_low = max(next_read(meter, today, random) - 400, Decimal(0))
    supply.record_read(meter=meter, day=today, value=too_low, actor=None, now=now)


def unlisted_job(point: SupplyPoint, *, today: date) -> Story:
    """A field system reports work on a size of meter that the tariff does not list."""
    yield (now := at(today - timedelta(days=1), 17))
    work = operations.FinishedWork(
        supply_point=point,
        service="B7",
        reference="FIELD-2041",
        submitted_on=today - timedelta(days=19),
        completed_on=now.date(),
        facts={"meter_size_mm": 200, "meter_type": "inline", "fitting": "external_public"},
    )
    order = operations.record_finished_work(work=work, actor=None, now=now)
    operations.price_orders(order_ids=[order.pk], now=now)


def large_leak(wholesaler: Wholesaler, *, today: date) -> Story:
    """The desk allows the largest user half its water, and the credit waits for finance."""
    yield (now := at(today, 0, 6))
    volumes = Charge.objects.filter(batch__wholesaler=wholesaler, explanation__unit=VOLUME_UNIT)
    spid, _ = volumes.values_list("spid").annotate(pence=Sum("amount_pence")).order_by("-pence", "spid")[0]
    charges = list(volumes.filter(spid=spid).order_by("starts_on"))
    supply.grant_allowance(
        supply_point=SupplyPoint.objects.get(spid=spid),
        first_day=charges[0].starts_on,
        last_day=charges[-1].ends_on,
        volume_m3=Decimal(sum(each.quantity for each in charges) // 2),
        reason="A burst under the yard",
        actor=person("desk", wholesaler),
        now=now,
    )
