"""A bank statement for the payments that the demo has made."""

from datetime import date, timedelta

from charges.bank.importers import Payments
from charges.billing.models import Payment
from portal.accounts.models import Wholesaler
from portal.core.money import to_pounds
from portal.demo.people import person
from portal.demo.timeline import Story, at
from portal.files.importing import import_file
from portal.files.writing import write_csv

OPENING_PENCE = 25_000_000


def bank_statement(wholesaler: Wholesaler, *, today: date) -> Story:
    """It ends three days ago, before the latest payment. It has interest, charges, and money out that waits."""
    yield (now := at(today, 0, 6))
    last_day = today - timedelta(days=3)
    payments = Payment.objects.at_bank().filter(wholesaler=wholesaler, received_on__lte=last_day)
    rows = [
        *(
            (each.received_on, "BGC" if each.amount_pence > 0 else "FPO", each.payer, each.reference, each.amount_pence)
            for each in payments.filter(reverses=None, reversal=None).exclude(reference="")
        ),
        (last_day - timedelta(days=6), "INT", "", "GROSS INTEREST", 31_842),
        (last_day - timedelta(days=6), "CHG", "", "SERVICE CHARGES", -4_250),
        (last_day, "TFR", "", "TRANSFER TO DEPOSIT ACCOUNT", -5_000_000),
    ]
    balance, lines = OPENING_PENCE, []
    for *cells, pence in sorted(rows):
        balance += pence
        lines.append([*cells, to_pounds(pence), to_pounds(balance)])
    content = write_csv(["Date", "Type", "Name", "Reference", "Amount", "Balance"], lines)
    import_file(importer=Payments(actor=person("finance", wholesaler), now=now), content=content, name="statement.csv")
