from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from charges.billing import ledger
from charges.billing.models import Charge, ChargeBatch, Explanation
from charges.engine import Vat
from tests.fixtures.billing import ISSUED_AT, bill, credit, line, pay, post, post_water
from tests.fixtures.jobs import run_jobs

TABLES = ["charge", "chargebatch", "explanation", "invoice", "invoiceline", "vattotal", "payment", "allocation"]


def raw(sql):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql)


def posting(wholesaler, retailer, key):
    about = {"source": "test", "key": key, "subject": key, "description": "A job", "service": "job"}
    return {
        **about,
        "wholesaler": wholesaler,
        "retailer": retailer,
        "day": date(2022, 6, 1),
        "lines": [line("5")],
        "actor": None,
        "now": ISSUED_AT,
    }


def test_the_same_key_posts_nothing_more(wholesaler, retailer):
    batches = {post(wholesaler, retailer, "10.00", key="once") for _ in range(3)}
    assert len(batches) == Charge.objects.count() == 1


def test_a_repeat_among_many_does_not_lose_the_others(wholesaler, retailer):
    earlier = ledger.post_charges(**posting(wholesaler, retailer, "b"))
    batches = ledger.post_many([posting(wholesaler, retailer, key) for key in "abc"])
    assert [batch.key for batch in batches] == ["a", "b", "c"]
    assert batches[1] == earlier
    assert Charge.objects.count() == 3


def test_posting_many_takes_no_more_queries_than_posting_two(wholesaler, retailer, django_assert_num_queries):
    post(wholesaler, retailer, "5")
    with CaptureQueriesContext(connection) as two:
        ledger.post_many([posting(wholesaler, retailer, key) for key in "ab"])
    with django_assert_num_queries(len(two)):
        ledger.post_many([posting(wholesaler, retailer, str(key)) for key in range(30)])


def test_an_explanation_is_stored_once(wholesaler, retailer):
    post_water(wholesaler, retailer, {"A": 1, "B": 2})
    post_water(wholesaler, retailer, {"C": 3})
    assert (Charge.objects.count(), Explanation.objects.count()) == (3, 1)


def test_a_batch_keeps_its_totals_by_vat_treatment(wholesaler, retailer):
    post(wholesaler, retailer, "1.00", "2.00", line("4", vat=Vat.ZERO), line("-8", vat=Vat.OUTSIDE_SCOPE))
    batch = ChargeBatch.objects.get()
    assert (batch.standard_pence, batch.zero_pence, batch.outside_scope_pence, batch.line_count) == (300, 400, -800, 4)


def test_rates_and_quantities_come_back_exactly(wholesaler, retailer):
    post(wholesaler, retailer, line("7.1000", "123456789012.12345678"))
    charge = Charge.objects.get()
    assert (str(charge.explanation.unit_price), charge.quantity) == ("7.1000", Decimal("123456789012.12345678"))


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("statement", ["UPDATE billing_{} SET id = id", "DELETE FROM billing_{}"])
def test_raw_sql_cannot_change_or_delete_the_books(invoice, table, statement):
    pay(invoice.wholesaler, 100, invoice.number)
    credit(invoice, 100)
    with pytest.raises(IntegrityError, match="cannot be changed"):
        raw(statement.format(table))


@pytest.mark.postgres
@pytest.mark.parametrize("table", [*TABLES, "invoicepdf"])
def test_raw_sql_cannot_empty_the_books(db, table):
    with pytest.raises(IntegrityError, match="cannot be emptied"):
        raw(f"TRUNCATE billing_{table} CASCADE")


def test_the_record_of_the_pdf_that_was_sent_cannot_be_pointed_elsewhere(invoice):
    run_jobs()
    with pytest.raises(IntegrityError, match="cannot be changed"):
        raw("UPDATE billing_invoicepdf SET file = 'other.pdf'")


def test_a_batch_cannot_leave_its_invoice(invoice):
    with pytest.raises(IntegrityError, match="cannot be changed"):
        raw("UPDATE billing_chargebatch SET invoice_id = NULL")


@pytest.mark.parametrize(
    "field", [f for f in ChargeBatch._meta.fields if f.name not in ("invoice", "vat_percent")], ids=lambda f: f.name
)
def test_nothing_else_about_a_batch_can_change_as_it_joins_an_invoice(wholesaler, retailer, field):
    invoice, batch = bill(wholesaler, retailer, "1"), post(wholesaler, retailer, "2")
    value = {"DateField": "'2020-01-01'", "DateTimeField": "'2020-01-01'"}.get(type(field).__name__, "'987'")
    changes = f'invoice_id = {invoice.pk}, "{field.column}" = {value}'
    with pytest.raises(IntegrityError, match="cannot be changed"):
        raw(f"UPDATE billing_chargebatch SET {changes} WHERE id = {batch.pk}")
