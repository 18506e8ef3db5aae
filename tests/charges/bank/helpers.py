from datetime import date

from charges.bank.importers import Payments
from charges.bank.models import Transaction
from charges.bank.queries.reconciliation import reconcile
from charges.billing.models import Payment
from portal.files.importing import import_file
from tests.fixtures.billing import at

NOW = at(2022, 8, 1)
BY_OPERATOR = {"actor": None, "now": NOW}


def july(day):
    return date(2022, 7, day)


def load(text, actor=None, **more):
    content = text if isinstance(text, bytes) else text.encode()
    return import_file(importer=Payments(actor=actor, now=NOW), content=content, **more)


def errors(sheet):
    return [str(problem) for problem in sheet.all_errors()]


def statement(*rows, headings="date,description,amount,balance"):
    """Imports rows that start with their day of July 2022."""
    lines = (f"2022-07-{int(day):02},{rest}" for day, rest in (row.split(",", 1) for row in rows))
    sheet = load("\n".join([headings, *lines]))
    assert errors(sheet) == []
    return sheet


def cash():
    return sum(Payment.objects.at_bank().values_list("amount_pence", flat=True))


def states():
    return [each.state for each in Transaction.objects.all()]


def reconciled(wholesaler, day=31):
    return reconcile(wholesaler.pk, july(day))
