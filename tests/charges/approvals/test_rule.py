"""The second-person rule, through each thing that it covers. The limit is £500, with VAT."""

from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.core import mail

from charges.approvals.models import Approval
from charges.approvals.operations import approve, reject
from charges.billing import operations as billing
from charges.billing.books import check_books
from charges.billing.models import Account, ChargeBatch, Payment, Terms
from charges.billing.queries.balances import outstanding_pence
from charges.supply import operations as supply
from portal.accounts.models import AuditDetail
from portal.accounts.operations import create_api_key
from portal.accounts.operations.parties import save_party
from portal.accounts.roles import Role
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.billing import ISSUED_AT, JULY, JUNE, at, bill, close, credit, issue, pay
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for, make_user
from tests.fixtures.requests import SUBMITTED, accepted, complete
from tests.fixtures.supply import make_supply_point, read_meter, run_month
from workorders import operations as desk
from workorders.operations import Cost
from workorders.states import State

NOW = at(2022, 8, 10)
# Central's standard rate is 99.57p a cubic metre, and a 15 mm meter is £16.80 a year, or £1.38 for June.
WATER, STANDING = 199140, 138
BANK = {"bank_account_name": "Affinity", "sort_code": "11-22-33", "account_number": "12345678"}


def by(actor, now=NOW):
    return {"actor": actor, "now": now}


def pending():
    return Approval.objects.pending().get()


def on_ledger(retailer):
    return sum(batch.net_pence for batch in ChargeBatch.objects.filter(retailer=retailer))


@pytest.fixture
def large(wholesaler, retailer):
    """£1,200 with VAT."""
    return bill(wholesaler, retailer, "1000.00")


@pytest.fixture
def overpaid(wholesaler, retailer):
    pay(wholesaler, 100000, retailer=retailer)
    return Account.objects.get()


@pytest.fixture
def charged_point(affinity_year, metered_point):
    """It used 2,000 m³ in June, and has been invoiced."""
    read_meter(metered_point, {"2022-06-01": 0, "2022-07-01": 2000})
    run_month(metered_point.wholesaler)
    issue(metered_point.wholesaler, metered_point.periods.get().retailer, kind="primary")
    return metered_point


def write_off(invoice, pence, actor):
    return billing.write_off_debt(invoice=invoice, amount_pence=pence, reason="Gone", **by(actor))


def refund(account, pence, actor, **more):
    return billing.record_refund(account=account, amount_pence=pence, paid_on=date(2022, 7, 25), **more, **by(actor))


def allow(point, m3, actor, *, jobs=True):
    days = {"first_day": JUNE, "last_day": date(2022, 6, 30)}
    supply.grant_allowance(supply_point=point, **days, volume_m3=Decimal(m3), reason="Leak", reference="R", **by(actor))
    if jobs:
        run_jobs(now=NOW)


@pytest.mark.parametrize(("pence", "owed"), [(50000, 70000), (50001, 120000)])
def test_the_limit_itself_needs_nobody_and_a_penny_more_does(large, finance_user, pence, owed):
    write_off(large, pence, finance_user)
    assert outstanding_pence(large) == owed


def test_pieces_of_different_kinds_add_up(large, finance_user, second_finance_user):
    credit(large, 25000, actor=finance_user)
    write_off(large, 20001, second_finance_user)

    assert (outstanding_pence(large), pending().earlier_pence) == (90000, 30000)
    approve(approval=pending(), **by(finance_user))
    assert outstanding_pence(large) == 69999


def test_pieces_follow_an_invoice_to_its_reissue(large, finance_user):
    credit(large, 25000, actor=finance_user)
    reissue = billing.void_and_reissue(invoice=large, reason="Address", **by(finance_user, ISSUED_AT))
    assert credit(reissue, 25000, actor=finance_user).is_pending


def test_a_person_and_their_key_are_one_and_no_key_approves(large, finance_user, second_finance_user):
    def key_of(maker):
        return create_api_key(party=large.wholesaler, name="Key", roles=["finance"], **by(maker))[0].user

    write_off(large, 120000, key_of(finance_user))

    for nobody_else, cause in ((finance_user, "a key that you made"), (key_of(second_finance_user), "key cannot")):
        with pytest.raises(RefusalError, match=cause):
            approve(approval=pending(), **by(nobody_else))
    approval = approve(approval=pending(), **by(second_finance_user))
    with pytest.raises(ConflictError, match="no longer waiting"):
        approve(approval=approval, **by(second_finance_user))
    assert (outstanding_pence(large), large.write_offs.count()) == (0, 1)


def test_the_desk_neither_sees_nor_approves_a_write_off(large, finance_user, desk_user):
    write_off(large, 120000, finance_user)

    assert client_for(desk_user).get(pending().get_absolute_url()).status_code == 404
    with pytest.raises(RefusalError, match="in the role Finance"):
        approve(approval=pending(), **by(desk_user))


def test_a_write_off_that_a_payment_has_overtaken_cannot_be_approved(large, finance_user, second_finance_user):
    write_off(large, 120000, finance_user)
    pay(large.wholesaler, 100000, large.number)

    with pytest.raises(RefusalError, match=r"£200\.00 of .* is unpaid"):
        approve(approval=pending(), **by(second_finance_user))
    assert reject(approval=pending(), reason="Paid", **by(finance_user)).state == "rejected"


def test_a_refund_sent_twice_waits_once_and_lands_in_an_open_month(overpaid, finance_user, second_finance_user):
    for _ in range(2):
        assert refund(overpaid, 60000, finance_user, key="k").pk is None
    close(overpaid.wholesaler, 7)

    approve(approval=pending(), **by(second_finance_user))

    paid = Payment.objects.get(amount_pence=-60000)
    assert (paid.received_on, paid.accounted_on, paid.recorded_by) == (
        date(2022, 7, 25),
        date(2022, 8, 1),
        finance_user,
    )
    assert refund(overpaid, 60000, finance_user, key="k") == paid


def test_refunds_add_up_and_the_api_shows_what_is_pending(overpaid, finance_user, retailer_user):
    route = f"/api/v1/accounts/{overpaid.pk}/"
    for _ in range(2):
        answer = api_for(finance_user).post(f"{route}refund/", {"paid_on": "2022-07-25", "amount": "300.00"}).json()

    assert answer["unused_credit"] == "700.00"
    assert [(each["kind"], each["effect"]) for each in answer["pending_approvals"]] == [("refund", "300.00")]
    assert api_for(retailer_user).get(route).json()["pending_approvals"] == []


def test_a_reissue_that_drops_much_interest_waits(wholesaler, retailer, finance_user, second_finance_user):
    invoice = bill(wholesaler, retailer, "1000000.00")
    billing.set_base_rate(wholesaler=wholesaler, starts_on=JUNE, percent=Decimal(1), **by(None))

    assert billing.void_and_reissue(invoice=invoice, reason="Address", **by(finance_user)) == invoice

    # Eleven days at 5% on £1,200,000.
    assert pending().effect_pence == 180822
    with pytest.raises(ConflictError, match=r"grown to £3,452\.05"):
        approve(approval=pending(), **by(second_finance_user, at(2022, 8, 20)))
    approve(approval=pending(), **by(second_finance_user))
    assert invoice.current != invoice


def test_a_backdated_end_of_a_hire_waits(affinity_year, retailer, desk_user, finance_user, settings):
    settings.SLUICE_SECOND_APPROVER_ABOVE = Decimal(50)
    parties = {"wholesaler": affinity_year.wholesaler, "retailer": retailer}
    item = billing.start_recurring_item(**parties, ref="13.03", starts_on=JUNE, **by(None))
    billing.price_waiting(wholesaler=item.wholesaler, month=JULY, now=NOW)
    charged = on_ledger(retailer)

    assert billing.end_recurring_item(item=item, ends_on=JUNE, **by(desk_user)).ends_on is None
    assert on_ledger(retailer) == charged

    approve(approval=pending(), **by(finance_user))
    assert on_ledger(retailer) == 3530


class TestTheBankAccount:
    def change(self, wholesaler, actor, **changes):
        return billing.change_terms(wholesaler=wholesaler, changes=BANK | changes, **by(actor))

    def test_the_first_goes_in_at_once_and_a_change_waits_while_the_rest_is_saved(self, wholesaler, finance_user):
        self.change(wholesaler, finance_user)
        self.change(wholesaler, finance_user, account_number="99999999", reminder_days=3)

        terms = Terms.of(wholesaler)
        assert (terms.account_number, terms.reminder_days) == ("12345678", 3)
        assert "from Affinity 11-22-33 12345678 to Affinity 11-22-33 99999999" in pending().summary

    def test_even_the_first_waits_once_there_are_invoices(self, large, finance_user):
        assert self.change(large.wholesaler, finance_user).account_number == ""

    def test_only_the_latest_can_be_approved_and_retailers_are_told(self, large, finance_user, wholesaler_admin):
        self.change(large.wholesaler, finance_user, account_number="11111111")
        seen = pending()
        self.change(large.wholesaler, finance_user, account_number="22222222")

        with pytest.raises(ConflictError, match="withdrawn"):
            approve(approval=seen, **by(wholesaler_admin))
        approve(approval=pending(), **by(wholesaler_admin))
        run_jobs()

        (told,) = [each for each in mail.outbox if "changed its bank account" in each.subject]
        assert (told.to, "Account number: 22222222" in told.body) == ([large.retailer.email], True)
        changes = AuditDetail.objects.get(entry__action="terms.changed").changes
        assert {"field": "account number", "old": "", "new": "22222222"} in changes


class TestTheRegister:
    def test_a_small_allowance_is_credited_at_once(self, charged_point, retailer, desk_user):
        allow(charged_point, 400, desk_user)
        assert on_ledger(retailer) == STANDING + 159312

    def test_a_large_one_is_made_and_only_its_credit_waits(self, charged_point, retailer, desk_user, finance_user):
        allow(charged_point, 1000, desk_user, jobs=False)
        run_month(charged_point.wholesaler)
        billing.price_waiting(wholesaler=charged_point.wholesaler, month=JULY, now=NOW)

        assert charged_point.adjustments.exists()
        assert (on_ledger(retailer), pending().effect_pence, check_books()) == (STANDING + WATER, 119484, [])
        assert "waiting for a second person" in client_for(desk_user).get(charged_point.get_absolute_url()).text

        approve(approval=pending(), **by(finance_user))
        assert (on_ledger(retailer), check_books()) == (STANDING + 99570, [])

    def test_pieces_add_up(self, charged_point, retailer, desk_user):
        allow(charged_point, 400, desk_user)
        allow(charged_point, 800, desk_user)
        assert (on_ledger(retailer), pending().earlier_pence) == (STANDING + 159312, 47794)

    def test_one_for_a_month_not_yet_run_is_left_out_of_it(self, affinity_year, metered_point, retailer, desk_user):
        read_meter(metered_point, {"2022-06-01": 0, "2022-07-01": 2000})
        allow(metered_point, 1000, desk_user)
        run_month(metered_point.wholesaler)

        assert (on_ledger(retailer), check_books()) == (STANDING + WATER, [])
        approve(approval=pending(), **by(make_user(metered_point.wholesaler, Role.FINANCE)))
        assert on_ledger(retailer) == STANDING + 99570

    def test_a_switch_bills_the_new_retailer_and_the_old_one_waits(
        self, charged_point, retailer, other_retailer, desk_user, finance_user
    ):
        supply.change_supply_point(supply_point=charged_point, day=JUNE, retailer=other_retailer, **by(desk_user))
        run_jobs()

        assert (on_ledger(retailer), on_ledger(other_retailer)) == (STANDING + WATER, STANDING + WATER)
        approve(approval=pending(), **by(finance_user))
        assert (on_ledger(retailer), check_books()) == (0, [])

    @pytest.mark.parametrize("is_rejected", [False, True])
    def test_undoing_it_ends_the_wait(self, charged_point, retailer, desk_user, finance_user, is_rejected):
        allow(charged_point, 1000, desk_user)
        if is_rejected:
            reject(approval=pending(), reason="No leak", **by(finance_user))
            run_month(charged_point.wholesaler)
        assert on_ledger(retailer) == STANDING + WATER

        allow(charged_point, 0, desk_user)
        read_meter(charged_point, {"2022-07-01": 1000})
        run_jobs()

        assert (on_ledger(retailer), Approval.objects.pending().count()) == (STANDING + 99570, 0)

    def test_a_colleagues_later_change_does_not_let_the_first_person_approve(self, charged_point, desk_user):
        both = make_user(charged_point.wholesaler, Role.FINANCE, Role.DESK)
        allow(charged_point, 1000, both)
        seen = pending()
        allow(charged_point, 1001, desk_user, jobs=False)

        with pytest.raises(ConflictError, match="changed again"):
            approve(approval=seen, **by(make_user(charged_point.wholesaler, Role.FINANCE, name="Third")))
        run_jobs()
        with pytest.raises(RefusalError, match="You asked for this"):
            approve(approval=pending(), **by(both))

    @pytest.mark.parametrize("is_rejected", [False, True])
    def test_reads_count_meanwhile_and_never_let_it_through(
        self, charged_point, retailer, desk_user, finance_user, is_rejected
    ):
        allow(charged_point, 1000, desk_user)
        if is_rejected:
            reject(approval=pending(), reason="No leak", **by(finance_user))

        for m3, pence in ((4000, 398280), (0, 0), (1000, 99570)):
            read_meter(charged_point, {"2022-07-01": m3})
            run_jobs()
            assert (on_ledger(retailer), check_books()) == (STANDING + pence, [])

    def test_an_allowance_counts_in_full_before_the_read_that_it_would_come_off(
        self, affinity_year, metered_point, desk_user
    ):
        read_meter(metered_point, {"2022-05-01": 0, "2022-06-01": 0})
        allow(metered_point, 1000, desk_user)
        assert pending().effect_pence == 119484

    def test_undoing_a_rejected_switch_frees_the_other_retailer(
        self, charged_point, retailer, other_retailer, desk_user, finance_user
    ):
        for each in (other_retailer, retailer):
            supply.change_supply_point(supply_point=charged_point, day=JUNE, retailer=each, **by(desk_user))
            run_jobs()
            if each == other_retailer:
                reject(approval=pending(), reason="Wrong SPID", **by(finance_user))

        assert (on_ledger(retailer), on_ledger(other_retailer)) == (STANDING + WATER, 0)
        assert not Approval.objects.pending().exists()

    def test_a_recurring_item_waits_with_its_supply_point(
        self, affinity_year, unmeasured_point, retailer, desk_user, finance_user
    ):
        parties = {"wholesaler": affinity_year.wholesaler, "retailer": retailer}
        billing.start_recurring_item(**parties, ref="13.03", spid=unmeasured_point.spid, starts_on=JUNE, **by(None))
        month_end = {"wholesaler": affinity_year.wholesaler, "month": date(2022, 9, 1), "now": at(2022, 10, 1)}
        billing.price_waiting(**month_end)

        supply.disconnect(supply_point=unmeasured_point, day=date(2022, 6, 2), permanent=True, **by(desk_user))
        billing.price_waiting(**month_end)

        # Eighteen weeks at £35.30 had started, and all but the first would go.
        assert (on_ledger(retailer), pending().effect_pence, check_books()) == (63540, 72012, [])
        approve(approval=pending(), **by(finance_user))
        assert on_ledger(retailer) == 3530

    @pytest.mark.parametrize("allowance_first", [False, True])
    def test_it_adds_up_with_a_write_off_on_its_invoice(self, charged_point, desk_user, finance_user, allowance_first):
        steps = [
            lambda: write_off(charged_point.wholesaler.invoices.get(), 40000, finance_user),
            lambda: allow(charged_point, 400, desk_user),
        ]
        for step in reversed(steps) if allowance_first else steps:
            step()
        assert pending().kind == ("write_off" if allowance_first else "register_change")

    def test_a_read_and_an_operators_change_need_nobody(self, charged_point, retailer, desk_user):
        supply.record_read(meter=charged_point.meters.get(), day=JULY, value=Decimal(1200), **by(desk_user))
        allow(charged_point, 1000, None)

        assert (on_ledger(retailer), Approval.objects.count()) == (STANDING + 19914, 0)


class TestRequests:
    @pytest.fixture
    def order(self, affinity_year, wholesaler, retailer):
        """Testing a 25 mm meter costs £572, if it proves accurate."""
        return accepted(make_supply_point(wholesaler, retailer, size_mm=25), "B3", {"meter_type": "inline"})

    def quote(self, order, pounds, actor):
        costs = [Cost("All of it", Decimal(pounds))]
        return desk.offer_quotation(order=order, scope="Special", costs=costs, **by(actor, SUBMITTED))

    def waive(self, order, pounds, actor):
        return desk.adjust_price(order=order, kind="waiver", amount=Decimal(pounds), reason="Late", **by(actor))

    def test_a_quotation_far_below_the_standard_price_is_not_offered_until_approved(
        self, order, desk_user, finance_user, retailer_user
    ):
        quotation = self.quote(order, "0.01", desk_user)

        assert (order.state, pending().effect_pence) == (State.ACCEPTED, 68639)
        theirs = api_for(retailer_user)
        assert theirs.get(f"/api/v1/requests/{order}/").json()["quotations"] == []
        assert theirs.get(f"/api/v1/quotations/{quotation.pk}/pdf/").status_code == 404
        assert quotation.number not in client_for(retailer_user).get(order.get_absolute_url()).text

        approve(approval=pending(), **by(finance_user, SUBMITTED))
        assert desk.accept_quotation(order=order, **by(retailer_user, SUBMITTED)) == quotation

    def test_a_revision_replaces_the_last_and_a_waiver_adds_to_it(self, order, desk_user):
        assert [self.quote(order, pounds, desk_user).status for pounds in (272, 271)] == ["offered", "offered"]
        assert self.waive(order, 200, desk_user).status == "proposed"

    def test_cancelling_the_request_takes_its_quotation_off_the_list(self, order, desk_user):
        self.quote(order, "0.01", desk_user)
        desk.cancel_request(order=order, text="Not wanted", **by(desk_user, SUBMITTED))
        assert (order.quotations.get().status, Approval.objects.get().state) == ("dropped", "withdrawn")

    def test_a_waiver_that_was_waiting_before_the_upgrade_can_be_approved(self, order, desk_user, finance_user):
        self.waive(order, 550, desk_user)
        Approval.objects.all().delete()

        import_module("charges.approvals.migrations.0002_earlier_approvals").add_adjustments(apps, None)

        assert (pending().effect_pence, pending().url) == (66000, order.get_absolute_url())
        assert desk.approve_adjustment(order=order, **by(finance_user)).status == "approved"

    def test_a_waiver_counts_once_and_a_credit_adds_to_it(self, order, retailer, desk_user, finance_user):
        complete(order, {"finding": "accurate"}, update_supply_point=False)
        invoice = issue(order.wholesaler, retailer)

        self.waive(order, 400, desk_user)

        assert (on_ledger(retailer), Approval.objects.get().effect_pence) == (17200, 48000)
        assert credit(invoice, 2000, actor=finance_user, now=NOW).is_pending


def test_one_page_lists_what_waits_and_approves_it(large, overpaid, finance_user, second_finance_user):
    refund(overpaid, 60000, finance_user)
    request = credit(large, actor=finance_user)
    client = client_for(second_finance_user)

    page = client.get("/approvals/").text
    assert "A refund of £600.00" in page
    assert "A credit of £1,200.00" in page
    for approval in Approval.objects.pending():
        assert "You have approved it" in client.post(f"/approvals/{approval.pk}/approve/", follow=True).text

    request.refresh_from_db()
    assert (request.state, request.approved_by) == ("given", second_finance_user)
    assert "Nothing is waiting" in client.get("/approvals/").text


def test_the_operators_change_to_a_retailer_is_in_the_wholesalers_trail(retailer, finance_user):
    save_party(party=retailer, details={"email": "new@example.com"}, **by(None))
    assert "new@example.com" in client_for(finance_user).get("/audit/").text


def test_the_trail_has_the_old_and_new_value_of_each_rate_and_series(wholesaler, finance_user):
    client = api_for(finance_user)
    for percent in ("4", "5"):
        client.post("/api/v1/base-rates/", {"starts_on": "2022-01-01", "percent": percent})
    client.post("/api/v1/number-series/", {"type": "invoice", "next_number": "WH-0007"})

    changes = [each for detail in AuditDetail.objects.order_by("pk") for each in detail.changes]
    assert [(each["old"], each["new"]) for each in changes] == [
        (None, "4"),
        ("4.00", "5"),
        ("AFF-INV-000001", "WH-0007"),
    ]
