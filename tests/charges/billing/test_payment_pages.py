"""Matching, allocating, splitting and returning a payment, by page and by API."""

import pytest
from django.urls import reverse

from charges.billing.models import Account, Payment
from charges.billing.queries.holdings import settled_by, shares_of
from tests.fixtures.billing import at, bill, credit, pay
from tests.fixtures.parties import api_for, client_for


@pytest.fixture(autouse=True)
def _today(time_machine):
    time_machine.move_to(at(2022, 8, 1))


@pytest.fixture
def finance(finance_user):
    return client_for(finance_user)


@pytest.fixture
def post(finance_user):
    def call(path, body, status=200):
        response = api_for(finance_user).post(f"/api/v1/{path}/", body, format="json")
        assert response.status_code == status, response.text
        return response.json()

    return call


@pytest.fixture
def payment(invoice):
    return pay(invoice.wholesaler, 27960, invoice.number, key="bank:1", from_bank=True)


def url(name, row):
    return reverse(f"billing:{name}", args=[row.pk])


def test_a_waiting_payment_says_why_and_its_suggestion_can_be_accepted(invoice, finance, finance_user, post):
    waiting = pay(invoice.wholesaler, 27960, "JUNE", payer="BROOK")
    page = finance.get(url("payment", waiting)).text
    assert "It names no invoice by its whole number." in page
    assert f'name="invoices" value="{invoice.pk}"' in page
    address = f"/api/v1/payments/{waiting.pk}/suggestions/"
    (suggestion,) = api_for(finance_user).get(address).json()["suggestions"]
    accepted = {"retailer": suggestion["retailer"], "invoices": [each["id"] for each in suggestion["documents"]]}
    assert post(f"payments/{waiting.pk}/match", accepted)["unused"] == "0.00"
    assert api_for(finance_user).get(address).json() == {"why_waiting": "", "suggestions": []}


def test_whoever_types_a_payment_that_the_bank_has_sent_is_told(payment, finance, post):
    typed = {"received_on": "2022-07-21", "amount": "279.60", "reference": payment.reference}
    page = finance.post(reverse("billing:new-payment"), typed, follow=True).text
    assert "has this payment on 20 July 2022, so it was not recorded again" in page
    assert post("payments", typed, 200)["id"] == Payment.objects.get().pk


def test_a_payment_is_allocated_on_its_page(payment, invoice, finance):
    other, address = bill(invoice.wholesaler, invoice.retailer, "100"), url("allocate-payment", payment)
    assert 'value="279.60"' in finance.get(address).text
    assert "Only £120.00 of AFF-INV-000002" in finance.post(address, {f"invoice_{other.pk}": "121"}).text
    finance.post(address, {f"invoice_{invoice.pk}": "", f"invoice_{other.pk}": "£120"})
    assert settled_by(payment) == {other: 12000}


def test_a_payment_and_a_credit_note_are_allocated_by_api(payment, invoice, finance, post):
    other, note = bill(invoice.wholesaler, invoice.retailer, "100"), credit(invoice, 1000).credit_note
    row = {"invoice": other.pk, "amount": "12.00"}
    assert post(f"invoices/{note.pk}/allocate", {"invoices": [row]})["outstanding"] == "0.00"
    finance.post(url("allocate-credit-note", note), {f"invoice_{other.pk}": "2"})
    assert settled_by(note) == {other: 200}
    address = f"payments/{payment.pk}/allocate"
    assert "Give each invoice once." in str(post(address, {"invoices": [row, row]}, 400))
    assert "required" in str(post(address, {}, 400))
    assert [post(address, {"invoices": rows})["unused"] for rows in ([row], [])] == ["267.60", "279.60"]


@pytest.mark.parametrize(
    ("second", "error"),
    [
        (("weir", ""), "Enter how much is from Weir"),
        (("", "5"), "Choose whose share this is."),
        (("brook", "5"), "Give each retailer once."),
        (("weir", "80"), "These come to £280.00, and the payment is £279.60."),
    ],
)
def test_the_split_page_says_what_is_wrong(payment, other_retailer, finance, second, error):
    rows = {"retailer_1": "brook", "amount_1": "200", "retailer_2": second[0], "amount_2": second[1], "reason": "x"}
    assert error in finance.post(url("split-payment", payment), rows).text
    assert Payment.objects.count() == 1


def test_after_a_split_each_retailer_sees_only_its_own(payment, finance, retailer_user, other_retailer_user):
    brook, weir = retailer_user.retailer, other_retailer_user.retailer
    rows = {"retailer_1": "brook", "amount_1": "200", "retailer_2": "weir", "amount_2": "79.60", "reason": "Advice"}
    assert weir.name in finance.post(url("split-payment", payment), rows, follow=True).text
    assert shares_of(payment) == {brook: 20000, weir: 7960}
    assert "Moved or split" in finance.get(reverse("billing:payments")).text
    for user, other in ((retailer_user, weir), (other_retailer_user, brook)):
        for entry in Payment.objects.all():
            response = client_for(user).get(url("payment", entry))
            assert response.status_code == (200 if entry.retailer == user.retailer else 404)
            assert other.name not in response.text


def test_a_payment_is_moved_and_then_returned_by_api(payment, other_retailer, post):
    move = {"shares": [{"retailer": "weir", "amount": "279.60"}], "reason": "Theirs"}
    assert [(e["retailer"], e["amount"], e["part_of"]) for e in post(f"payments/{payment.pk}/split", move)] == [
        ("brook", "279.60", None),
        ("brook", "-279.60", payment.pk),
        ("weir", "279.60", payment.pk),
    ]
    reversal = post(f"payments/{payment.pk}/reverse", {"reason": "Unpaid", "returned_on": "2022-07-25"}, 201)
    assert (reversal["received_on"], reversal["accounted_on"]) == ("2022-07-25", "2022-07-25")


def test_finance_sees_that_a_reminder_waits_and_can_send_it_anyway(
    invoice, finance_user, retailer_user, post, time_machine
):
    pay(invoice.wholesaler, 27960, "JUNE")
    account, finance = Account.objects.get(), client_for(finance_user)
    assert "waits until 10 August for a payment" in finance.get(reverse("billing:home")).text
    assert "waits until 10 August 2022" in finance.get(url("account", account)).text
    assert "waits until" not in client_for(retailer_user).get(url("account", account)).text
    assert "may be theirs" in str(post(f"accounts/{account.pk}/remind", {}, 409))
    post(f"accounts/{account.pk}/remind", {"anyway": True}, 201)
    time_machine.move_to(at(2022, 8, 2))
    client_for(finance_user).post(url("remind", account), {"anyway": "1"})
    assert account.reminders.count() == 2
