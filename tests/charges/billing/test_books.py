"""Each test damages the database as only its owner could, with the triggers out of the way."""

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.models import ChargeBatch, Terms
from charges.billing.operations import issuing
from tests.fixtures.billing import JULY, at, bill, close, credit, issue, pay, post, post_water

NEW_CHARGE = (
    "INSERT INTO billing_charge (batch_id, explanation_id, amount_pence, starts_on, ends_on, spid, quantity) "
    "SELECT {}, explanation_id, 0, starts_on, ends_on, spid, quantity FROM billing_charge LIMIT 1"
)
DAMAGE = {
    "UPDATE billing_charge SET amount_pence = amount_pence + 1 WHERE spid = 'A'": "do not add up to its totals",
    "DELETE FROM billing_charge WHERE spid = 'A'": "do not add up to its totals",
    NEW_CHARGE.format("batch_id"): "do not add up to its totals",
    NEW_CHARGE.format("0"): "belong to no batch",
    "UPDATE billing_chargebatch SET invoice_id = NULL WHERE kind = 'primary'": "does not agree with the ledger",
    "UPDATE billing_chargebatch SET kind = 'primary'": "another account, kind or month",
    "UPDATE billing_invoice SET vat_pence = vat_pence + 1, gross_pence = gross_pence + 1": "not the sum of its totals",
    "UPDATE billing_vattotal SET vat_pence = vat_pence + 1 WHERE net_pence > 0": "does not agree with the ledger",
    "UPDATE billing_vattotal SET vat_pence = vat_pence + 1 WHERE net_pence < 0": "The VAT on Credit note",
    "DELETE FROM billing_invoiceline WHERE position = 2": "do not add up to its totals",
    "UPDATE billing_invoiceline SET net_pence = 23300 - net_pence WHERE charge_id > 0": "is not the charge",
    "UPDATE billing_invoiceline SET net_pence = -99999 WHERE credits_id > 0": "credited for more than it charged",
    "UPDATE billing_invoice SET sequence = 3 WHERE sequence = 2": "has a break",
    "UPDATE billing_numberseries SET next_number = next_number + 1": "has a break",
    "UPDATE billing_invoice SET number = 'X' WHERE sequence = 2": "should be numbered AFF-INV-000002",
    "UPDATE billing_allocation SET amount_pence = 99999 WHERE credit_note_id > 0": "does not fit its total",
    "UPDATE billing_invoiceline SET net_pence = net_pence + 1 WHERE position = 2": "is out of balance by £0.01",
    "UPDATE billing_vattotal SET vat_pence = 0": "£56.60 of VAT for July 2022, and the VAT summary has £0.00",
    "DELETE FROM billing_account": "by -£50.00, and the statement moves it by £0.00",
    "UPDATE billing_payment SET amount_pence = 1": "does not fit its amount",
    "UPDATE billing_payment SET retailer_id = NULL": "from one retailer to another",
}


@pytest.fixture
def books(invoice):
    post_water(invoice.wholesaler, invoice.retailer, {"A": 10, "B": 20})
    issue(invoice.wholesaler, invoice.retailer, kind="primary")
    credit(invoice, 1000)
    pay(invoice.wholesaler, 5000, invoice.number)


def damage(sql):
    words = sql.split()
    table = next(word for word in words if word.startswith("billing_"))
    on_table = f" ON {table}" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        cursor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{words[0].lower()}{on_table}")
        cursor.execute(sql)


def test_sound_books_pass(books, capsys):
    call_command("check_books")
    assert "in order" in capsys.readouterr().out


@pytest.mark.parametrize(("sql", "fault"), DAMAGE.items())
def test_damage_is_caught(books, sql, fault):
    damage(sql)
    assert fault in " ".join(check_books())


@pytest.mark.parametrize(
    ("sql", "report"),
    [
        ("UPDATE billing_terms SET bank_code = '1'", "journal"),
        ("DELETE FROM billing_accrual", "revenue report"),
        ("UPDATE billing_vattotal SET vat = 'zero'", "VAT summary"),
        ("DELETE FROM billing_account", "list of balances"),
    ],
)
def test_a_change_to_a_closed_month_is_caught(books, wholesaler, sql, report):
    Terms.of(wholesaler).save()
    close(wholesaler, 6, 7)
    assert check_books() == []
    damage(sql)
    assert f"The {report} of {wholesaler} for July 2022 has changed since the month was closed." in check_books()


def test_a_missing_trigger_is_itself_a_fault_and_the_command_fails(books, capsys):
    damage("DELETE FROM billing_charge WHERE id = 0")
    with pytest.raises(CommandError, match="1 fault"):
        call_command("check_books")
    assert "billing_charge_no_delete is missing" in capsys.readouterr().out


def test_a_batch_that_an_invoice_passed_over_is_forgotten(wholesaler, retailer, monkeypatch):
    missed = post(wholesaler, retailer, "1", now=at(2022, 6, 15))
    monkeypatch.setattr(issuing, "unbilled", lambda *_: ChargeBatch.objects.unbilled().exclude(pk=missed.pk))
    bill(wholesaler, retailer, "2")
    assert check_books() == [f"Invoice AFF-INV-000001 left out batch {missed.pk} ({missed.reference})."]


def test_what_is_only_waiting_for_its_invoice_is_not_forgotten(wholesaler, retailer):
    post(wholesaler, retailer, "1", day=JULY, now=at(2022, 7, 1))
    bill(wholesaler, retailer, "2")
    post(wholesaler, retailer, "3", now=at(2022, 6, 15))
    assert check_books() == []


def test_a_period_that_never_reached_the_ledger_is_caught(affinity_year, retailer):
    item = operations.start_recurring_item(
        wholesaler=affinity_year.wholesaler,
        retailer=retailer,
        ref="13.03",
        starts_on=JULY,
        actor=None,
        now=at(2022, 7, 1),
    )
    damage("UPDATE billing_recurringitem SET periods_charged = 2")
    assert check_books() == [f"{item.reference} has run for 2 periods, and the ledger has 1."]
