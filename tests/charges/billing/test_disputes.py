from datetime import date

import pytest

from charges.billing import operations
from charges.billing.models import Account, Charge
from charges.billing.operations.disputes import disputable_pence
from charges.billing.queries.positions import position_of
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.billing import ISSUED_AT, bill, credit, issue, pay, post_water
from tests.fixtures.jobs import run_jobs

ACT = {"actor": None, "now": ISSUED_AT}


def query(invoice, **more):
    return operations.raise_dispute(line=invoice.lines.first(), query="Nobody came.", **ACT | more)


def debt():
    return position_of(Account.objects.get(), date(2022, 8, 5)).debt


def test_a_disputed_sum_is_shown_apart_from_the_overdue_until_it_is_declined(invoice):
    dispute = query(invoice)
    assert (debt().disputed_pence, debt().overdue_pence, debt().balance_pence) == (14520, 13440, 27960)
    operations.decline_dispute(dispute=dispute, answer="We did.", **ACT)
    assert (debt().disputed_pence, debt().overdue_pence) == (0, 27960)


def test_no_more_is_shown_as_disputed_than_is_unpaid(invoice):
    query(invoice)
    pay(invoice.wholesaler, 27000, invoice.number)
    assert (debt().disputed_pence, debt().overdue_pence) == (960, 0)


def test_upholding_issues_a_credit_and_both_sides_are_told(invoice, finance_user, retailer_user, mailoutbox):
    dispute = query(invoice, actor=retailer_user)
    operations.uphold_dispute(dispute=dispute, net_pence=5000, answer="Half is fair.", **ACT)
    dispute.refresh_from_db()
    assert (dispute.state, dispute.credit_note.gross_pence) == ("upheld", -6000)
    run_jobs()
    bodies = {mail.to[0]: mail.body for mail in mailoutbox}
    assert "Nobody came." in bodies[finance_user.email]
    assert "Half is fair." in bodies[retailer_user.email]


def test_a_dispute_is_raised_once_and_decided_once(invoice):
    dispute = query(invoice, net_pence=100)
    with pytest.raises(ConflictError, match="already an open query"):
        query(invoice, net_pence=100)
    operations.withdraw_dispute(dispute=dispute, **ACT)
    with pytest.raises(ConflictError, match="already been withdrawn"):
        operations.uphold_dispute(dispute=dispute, answer="Yes", **ACT)


def test_no_more_can_be_disputed_or_upheld_than_is_at_stake(invoice):
    credit(invoice, 2100)
    with pytest.raises(RefusalError, match=r"up to £100\.00"):
        query(invoice, net_pence=10001)
    with pytest.raises(RefusalError, match=r"up to £5\.00"):
        operations.uphold_dispute(dispute=query(invoice, net_pence=500), net_pence=501, answer="Yes", **ACT)


def test_a_large_dispute_stays_open_until_its_credit_is_approved(
    wholesaler, retailer, finance_user, second_finance_user
):
    dispute = query(bill(wholesaler, retailer, "900"))
    request = operations.uphold_dispute(dispute=dispute, answer="Yes", actor=finance_user, now=ISSUED_AT)
    with pytest.raises(ConflictError, match="waiting for approval"):
        operations.decline_dispute(dispute=dispute, answer="No", **ACT)
    assert debt().disputed_pence == 108000
    operations.approve_credit(request=request, actor=second_finance_user, now=ISSUED_AT)
    assert debt().balance_pence == 0


def test_crediting_the_line_another_way_closes_its_dispute(invoice):
    dispute = query(invoice)
    credit(invoice)
    dispute.refresh_from_db()
    assert dispute.state == "upheld"


def test_one_supply_points_charge_can_be_disputed_within_a_primary_line(wholesaler, retailer, other_retailer):
    post_water(wholesaler, retailer, {"A": 10, "B": 30})
    post_water(wholesaler, other_retailer, {"C": 5})
    invoice, charges = issue(wholesaler, retailer, kind="primary"), {c.spid: c for c in Charge.objects.all()}
    first, second = query(invoice, charge=charges["A"]), query(invoice, charge=charges["B"])
    assert (first.net_pence, second.net_pence) == (2000, 6000)
    operations.withdraw_dispute(dispute=second, **ACT)
    operations.uphold_dispute(dispute=first, answer="Yes", **ACT)
    with pytest.raises(RefusalError, match="nothing left"):
        query(invoice, charge=charges["A"])
    with pytest.raises(RefusalError, match="not part of this line"):
        query(invoice, charge=charges["C"])


@pytest.mark.parametrize(("upheld", "left_of_a"), [(1, 1999), (500, 1500), (2000, 0)])
def test_an_upheld_query_reduces_only_its_own_supply_points_charge(wholesaler, retailer, upheld, left_of_a):
    post_water(wholesaler, retailer, {"A": 10, "B": 30})
    invoice, (a, b) = issue(wholesaler, retailer, kind="primary"), Charge.objects.order_by("spid")
    operations.uphold_dispute(dispute=query(invoice, charge=a), net_pence=upheld, answer="Yes", **ACT)
    left = [disputable_pence(invoice.lines.get(), charge) for charge in (a, b, None)]
    assert left == [left_of_a, 6000, 8000 - upheld]


@pytest.mark.parametrize(("pence", "credited"), [(1, 1), (500, 500), (None, 500)])
def test_anything_from_a_penny_to_the_whole_sum_can_be_upheld(invoice, pence, credited):
    request = operations.uphold_dispute(dispute=query(invoice, net_pence=500), net_pence=pence, answer="Yes", **ACT)
    assert request.credit_note.net_pence == -credited


@pytest.mark.parametrize(
    ("given", "field"), [({"net_pence": 0}, "amount"), ({"net_pence": -1}, "amount"), ({"answer": " "}, "answer")]
)
def test_upholding_needs_an_amount_above_zero_and_an_answer(invoice, given, field):
    dispute = query(invoice)
    with pytest.raises(RefusalError) as refusal:
        operations.uphold_dispute(dispute=dispute, **{"answer": "Yes"} | given, **ACT)
    dispute.refresh_from_db()
    assert (refusal.value.field, dispute.is_open) == (field, True)
