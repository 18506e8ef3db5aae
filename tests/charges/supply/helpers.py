from datetime import date
from decimal import Decimal

from charges.billing.models import Charge
from charges.supply.charge_source import PrimaryCharges
from portal.files.importing import import_file
from tests.fixtures.files import as_csv
from tests.fixtures.supply import LATER

BY = {"actor": None, "now": LATER}


def june(day):
    return date(2022, 6, day)


def lines(**filters):
    """The ledger as (first day, last day, quantity, pounds), in the order posted."""
    charges = Charge.objects.filter(**filters).order_by("pk")
    return [(c.starts_on.day, c.ends_on.day, c.quantity, str(c.amount)) for c in charges]


def volume(**filters):
    return sum(charge.quantity for charge in Charge.objects.filter(days=None, **filters))


def net(**filters):
    return sum((charge.amount for charge in Charge.objects.filter(**filters)), Decimal(0))


def forgotten():
    return list(PrimaryCharges().forgotten())


def upload(importer, text, actor=None):
    content = as_csv([line.strip().split(",") for line in text.strip().splitlines()])
    return import_file(importer=importer(actor=actor, now=LATER), content=content)


def errors(sheet):
    return [str(error) for error in sheet.all_errors()]
