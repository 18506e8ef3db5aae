"""Month ends, closes, payments, and the rest of finance's work."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db.models import Sum

from charges.billing import operations as billing
from charges.billing.models import Charge, DocumentType, Invoice, Kind
from charges.billing.queries.balances import with_balances
from charges.billing.queries.periods import next_to_close
from charges.supply.importers.settlement import SettlementFigures
from charges.supply.operations import charge_month
from portal.accounts.access import Acting
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.money import to_pounds
from portal.core.months import add_months, month_before
from portal.demo.people import person
from portal.demo.timeline import Story, at
from portal.files.importing import import_file

LATE_PAYER = "millrace"


class ForWholesaler(Acting[User]):
    wholesaler: Wholesaler


def open_books(wholesaler: Wholesaler, retailers: list[Retailer], *, now: datetime) -> None:
    by: ForWholesaler = {"wholesaler": wholesaler, "actor": person("finance", wholesaler), "now": now}
    bank = {"bank_account_name": wholesaler.name, "sort_code": "00-00-00", "account_number": "00000000"}
    # With no day set, beat leaves last month for the visitor to approve.
    billing.change_terms(changes={**bank, "invoice_day": None}, **by)
    billing.set_base_rate(starts_on=now.date(), percent=Decimal(4), **by)
    for retailer in retailers:
        amount_pence = 1_500_000 if retailer.code == LATE_PAYER else 10_000_000
        billing.set_credit_support(retailer=retailer, amount_pence=amount_pence, note="Letter of credit", **by)


def month_ends(wholesaler: Wholesaler, *, since: date, today: date) -> Story:
    officer, month = person("finance", wholesaler), since
    last_month = month_before(today)
    while month <= last_month:
        following = add_months(month, 1)
        yield (now := at(following, 0, 2))
        charge_month(wholesaler=wholesaler, month=month, actor=None, now=now)
        if month < last_month:
            yield (now := at(following.replace(day=7), 10))
            issued = billing.invoice_month(wholesaler=wholesaler, month=month, actor=officer, now=now).issued
            while (earliest := next_to_close(wholesaler.pk, now.date())) <= month:
                billing.close_month(wholesaler=wholesaler, month=earliest, actor=officer, now=now)
            yield (now := at(following.replace(day=27), 9))
            for invoice in issued:
                _pay(invoice, is_recent=add_months(month, 2) >= last_month, now=now)
        month = following


def _pay(invoice: Invoice, *, is_recent: bool, now: datetime) -> None:
    if invoice.type != DocumentType.INVOICE or invoice.gross_pence < 2:
        return
    is_short = is_recent and invoice.retailer.code == LATE_PAYER
    billing.record_payment(
        wholesaler=invoice.wholesaler,
        amount_pence=invoice.gross_pence // 2 if is_short else invoice.gross_pence,
        received_on=now.date(),
        reference=invoice.number,
        payer=invoice.retailer.name.upper(),
        actor=person("finance", invoice.wholesaler),
        now=now,
    )


def loose_ends(wholesaler: Wholesaler, retailer: Retailer, *, today: date) -> Story:
    """Something on each of finance's lists."""
    officer = person("finance", wholesaler)
    yield (now := at(today - timedelta(days=20), 11))
    billing.start_recurring_item(
        wholesaler=wholesaler,
        retailer=retailer,
        ref="13.03",
        deposit_ref="13.01",
        starts_on=now.date(),
        actor=officer,
        now=now,
    )
    yield (now := at(today - timedelta(days=2), 15))
    billing.record_payment(
        wholesaler=wholesaler,
        amount_pence=41_280,
        received_on=now.date(),
        reference="WATER ACCT",
        payer="BR OPERATIONS LTD",
        actor=officer,
        now=now,
    )
    billing.send_due_reminders(wholesaler=wholesaler, now=now)


def wrong_address(wholesaler: Wholesaler, retailer: Retailer, *, today: date) -> Story:
    yield (now := at(today - timedelta(days=15), 11))
    Retailer.objects.filter(pk=retailer.pk).update(address="Lock House, Canal Side, Exampleford")
    first = Invoice.objects.invoices().filter(wholesaler=wholesaler, retailer=retailer).earliest("pk")
    reason = "It was sent to an office that the retailer had left."
    billing.void_and_reissue(invoice=first, reason=reason, actor=person("finance", wholesaler), now=now)


def bad_debt(wholesaler: Wholesaler, *, today: date) -> Story:
    """Part of the late payer's oldest debt is given up."""
    yield (now := at(today - timedelta(days=4), 11))
    invoices = with_balances(Invoice.objects.invoices().filter(wholesaler=wholesaler, retailer__code=LATE_PAYER))
    oldest = invoices.filter(outstanding_pence__gt=0).earliest("pk")
    billing.write_off_debt(
        invoice=oldest,
        amount_pence=min(oldest.outstanding_pence, 5000),
        reason="Given up as part of an agreed plan to pay the rest.",
        actor=person("finance", wholesaler),
        now=now,
    )


def held_draft(wholesaler: Wholesaler, retailer: Retailer, *, today: date) -> Story:
    yield (now := at(today, 0, 5))
    billing.hold_draft(
        wholesaler=wholesaler,
        retailer=retailer,
        kind=Kind.PRIMARY,
        month=month_before(today),
        reason="The date of a switch is being checked.",
        actor=person("finance", wholesaler),
        now=now,
    )


def settlement(wholesaler: Wholesaler, *, today: date) -> Story:
    """The market's figures for last month: ours, but for one supply point in twenty."""
    yield (now := at(today, 0, 4))
    month = month_before(today)
    charges = Charge.objects.filter(batch__wholesaler=wholesaler, batch__kind=Kind.PRIMARY, batch__month=month)
    rows = [
        f"{spid},{month:%Y-%m},{to_pounds(pence if number % 20 else pence * 104 // 100)}"
        for number, (spid, pence) in enumerate(
            charges.values_list("spid").annotate(Sum("amount_pence")).order_by("spid")
        )
    ]
    importer = SettlementFigures(actor=person("finance", wholesaler), now=now)
    import_file(importer=importer, content="\n".join(["spid,month,amount", *rows]).encode(), name="settlement.csv")
