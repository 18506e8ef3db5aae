"""Queries and credits. A wrong read is corrected; credits are for what no correction can mend."""

from datetime import date, datetime, timedelta

from django.db.models import Exists, OuterRef

from charges.billing import operations as billing
from charges.billing.models import Charge, CreditKind, Invoice, InvoiceLine, Kind, ManualCharge
from charges.billing.queries.charge_lines import lines_carrying
from charges.billing.queries.concessions import Part
from charges.billing.subjects.naming import VOLUME_UNIT
from charges.supply import operations as supply
from charges.supply.models import Read
from portal.accounts.models import Retailer, Wholesaler
from portal.core.money import to_pence
from portal.core.months import add_months
from portal.demo.people import person
from portal.demo.timeline import Story, at


def wrong_read(wholesaler: Wholesaler, retailer: Retailer, *, today: date) -> Story:
    """A query that a corrected read meets, and goodwill on top for the trouble."""
    officer = person("finance", wholesaler)
    yield (now := at(today - timedelta(days=12), 14))
    invoice = _latest_primary(wholesaler, retailer)
    reads = Read.objects.accepted().filter(day=add_months(invoice.month, 1), meter__removed_on=None)
    volumes = Charge.objects.filter(
        Exists(reads.filter(meter__supply_point__spid=OuterRef("spid"))),
        batch__invoice=invoice,
        batch__month=invoice.month,
        explanation__unit=VOLUME_UNIT,
        amount_pence__lt=30_000,
    )
    charge = volumes.order_by("-amount_pence", "pk")[0]
    read, line = reads.get(meter__supply_point__spid=charge.spid), lines_carrying([charge])[charge.pk]
    too_high = int(charge.quantity / 4)
    dispute = billing.raise_dispute(
        line=line,
        charge=charge,
        net_pence=to_pence(round(too_high * line.unit_price, 2)) // 100 * 100,
        query=f"The customer's photograph shows a read that is {too_high} m³ lower.",
        actor=person("retailer", retailer),
        now=now,
    )
    yield (now := at(today - timedelta(days=11), 10))
    supply.record_read(meter=read.meter, day=read.day, value=read.value - too_high, actor=officer, now=now)
    supply.recharge_waiting(wholesaler=wholesaler, now=now)
    billing.uphold_dispute(dispute=dispute, answer="It was mistyped, and we have corrected it.", actor=officer, now=now)
    billing.request_credit(
        invoice=invoice,
        amounts={Part(line.pk, charge.spid): 1000},
        kind=CreditKind.GOODWILL,
        reason="For the customer's trouble in checking the meter.",
        actor=officer,
        now=now,
    )


def damage(wholesaler: Wholesaler, retailer: Retailer, *, since: date, today: date) -> Story:
    """Two charges raised by hand. One was too high, and the other should never have been made."""
    officer = person("finance", wholesaler)
    yield (now := at(since.replace(day=12), 11))
    box = _charge_by_hand(wholesaler, retailer, "Replacing a boundary box", 18_000, now)
    tap = _charge_by_hand(wholesaler, retailer, "Replacing a stop tap", 9_500, now)
    yield (now := at(today - timedelta(days=9), 14))
    dispute = billing.raise_dispute(
        line=_line_of(box),
        net_pence=6000,
        query="The lid was already cracked, and you agreed to bear a third of the cost.",
        actor=person("retailer", retailer),
        now=now,
    )
    yield (now := at(today - timedelta(days=6), 10))
    billing.uphold_dispute(dispute=dispute, answer="We did, and we have credited it.", actor=officer, now=now)
    line = _line_of(tap)
    billing.request_credit(
        invoice=line.invoice,
        amounts={line.pk: line.net_pence},
        kind=CreditKind.CANCELLED,
        reason="Our own contractor broke it.",
        actor=officer,
        now=now,
    )


def undecided(wholesaler: Wholesaler, retailer: Retailer, *, today: date) -> Story:
    """A query to answer, and a credit to approve."""
    yield (now := at(today - timedelta(days=5), 10))
    largest, second = _latest_primary(wholesaler, retailer).lines.order_by("-net_pence")[:2]
    query = "This is more than we expected. Please check it."
    billing.raise_dispute(line=second, query=query, actor=person("retailer", retailer), now=now)
    yield (now := at(today - timedelta(days=2), 15))
    billing.request_credit(
        invoice=largest.invoice,
        amounts={largest.pk: min(largest.net_pence, 62_000)},
        kind=CreditKind.GOODWILL,
        reason="For two days of low pressure after a burst main.",
        actor=person("finance", wholesaler),
        now=now,
    )


def _latest_primary(wholesaler: Wholesaler, retailer: Retailer) -> Invoice:
    return Invoice.objects.invoices().filter(wholesaler=wholesaler, retailer=retailer, kind=Kind.PRIMARY).latest("pk")


def _charge_by_hand(wholesaler: Wholesaler, retailer: Retailer, work: str, pence: int, now: datetime) -> ManualCharge:
    return billing.raise_manual_charge(
        wholesaler=wholesaler,
        retailer=retailer,
        description=work,
        net_pence=pence,
        supplied_on=now.date(),
        reason="It was damaged during building work at the premises.",
        actor=person("finance", wholesaler),
        now=now,
    )


def _line_of(charge: ManualCharge) -> InvoiceLine:
    return InvoiceLine.objects.get(charge__batch=charge.batch)
