"""What the first release billed wrongly in `corrections_story`. The right totals are worked from the tariffs."""

from collections import Counter
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from charges.billing import operations as billing
from charges.billing.ledger import correct_charges
from charges.billing.ledger.corrections import correct_groups
from charges.billing.models import (
    Charge,
    ChargeBatch,
    Concession,
    CreditRequest,
    Discrepancy,
    Dispute,
    Invoice,
    UnfinishedUpgrade,
)
from charges.billing.queries import released_credits as causes
from charges.billing.subjects import Subject
from charges.supply.models import SupplyPoint
from portal.accounts.models import AuditEntry, Retailer, User, Wholesaler
from portal.accounts.operations import create_api_key
from portal.accounts.roles import Role
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.billing import post
from tests.fixtures.jobs import run_jobs
from tests.fixtures.supply import read_meter
from tests.upgrade.record import RELEASES
from tests.upgrade.snapshot import NOW, api_client, balances, signed_in
from tests.upgrade.test_upgrade import run
from workorders import operations as requests
from workorders.models import WorkOrder

pytestmark = [pytest.mark.xdist_group("upgrade"), pytest.mark.usefixtures("said")]

JUNE = date(2022, 6, 1)
FINANCE, APPROVER = "affinity.finance@example.com", "approver@example.com"
# In pence, as corrected: June's standing charge, a survey and a meter test, and water by the cubic metres used.
STANDING, SURVEY, TEST = 140, 12000, 57200
WATER = {40: 3983, 100: 9957, 160: 15931, 200: 19914, 1000: 99570}

# By retailer and kind: what it takes to put it right, and the total once it has been.
WRONG = {
    "by-hand primary": (3983, STANDING + WATER[160]),
    "upheld primary": (35845, 2 * STANDING + WATER[1000] + WATER[40]),
    "offset primary": (WATER[40], STANDING + WATER[40]),
    "waiting primary": (WATER[40], STANDING + WATER[40]),
    "settled primary": (-30000, STANDING + WATER[1000] - 30000),
    "returned primary": (-3983, STANDING + WATER[160]),
    "cancelled non-primary": (-SURVEY - TEST, 0),
    "waived non-primary": (-SURVEY, TEST - 5000),
    "revived non-primary": (5000 - SURVEY - TEST, 0),
}
RIGHT = {
    "rise primary": STANDING - 2 + WATER[1000],
    "no-water primary": 0,
    "credited primary": STANDING + WATER[200] - 1000,
    "open-query primary": STANDING + WATER[160],
    "faulty non-primary": 0,
    "hire non-primary": 3530,
    "part-hire non-primary": 3530,
}


@pytest.fixture(scope="module")
def recording():
    return RELEASES / "85af5b2" / "corrections"


def by(email=FINANCE):
    return {"actor": User.objects.get(email=email), "now": NOW}


def of(code):
    return Discrepancy.objects.filter(retailer__code=code)


def decide(discrepancies, decision="put_right", email=FINANCE):
    return billing.decide_discrepancies(discrepancies=list(discrepancies), decision=decision, **by(email))


def billed(name):
    return sum(balances().get(name, [0]))


def month_end():
    run("charge", "--wholesaler", "affinity", "--month", "2022-06")
    run("invoice", "--wholesaler", "affinity", "--month", "2022-07")
    run("invoice", "--wholesaler", "thames", "--month", "2021-03")


def correct_read(code, volume):
    read_meter(SupplyPoint.objects.filter(periods__retailer__code=code).earliest("pk"), {"2022-07-01": volume})
    run("charge", "--wholesaler", "affinity", "--month", "2022-06")
    run_jobs()


def test_upgrading_changes_no_balance(said):
    assert balances() == said
    assert "in order" in run("check_books")


def test_what_was_billed_wrongly_is_listed_with_its_amount_and_nothing_else_is():
    listed = Counter()
    for each in Discrepancy.objects.undecided().filter(wholesaler__code="affinity"):
        listed[f"{each.retailer.code} {'primary' if each.source == 'supply' else 'non-primary'}"] += each.amount_pence

    assert dict(listed) == {name: pence for name, (pence, _) in WRONG.items()}
    assert {name: billed(name) for name in RIGHT} == RIGHT


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("by-hand", {causes.REFUNDED_TWICE}),
        ("cancelled", {causes.BILLED_AGAIN}),
        ("settled", {causes.CREDIT_TAKEN_BACK}),
        ("waived", {causes.CREDIT_TAKEN_BACK}),
        ("returned", {causes.REFUND_TAKEN_BACK}),
        ("revived", {causes.BILLED_AGAIN, causes.WAIVER_NOT_NEEDED}),
    ],
)
def test_each_has_its_cause(code, expected):
    assert {each.cause for each in of(code)} == expected


def test_only_a_credit_of_all_that_was_left_is_a_cancellation():
    cancelled = CreditRequest.objects.filter(kind="cancelled").values_list("retailer__code", flat=True)

    assert sorted(cancelled) == ["ask-cancel", "cancelled", "no-water", "returned", "revived", "rise"]
    assert not Concession.objects.exclude(spid="", request__rebills=None).exists()
    assert set(Concession.objects.filter(retailer__code="rise").values_list("kind", flat=True)) == {"goodwill"}


@pytest.mark.parametrize("code", ["offset", "waived"])
def test_later_postings_offsets_reversals_and_rebills_name_what_they_correct(code):
    kind = "primary" if code == "offset" else "non-primary"
    first, *later = ChargeBatch.objects.filter(retailer__code=code, kind=kind).order_by("pk")

    assert [batch.corrects for batch in (first, *later)] == [None, first, first]


def test_migrating_again_lists_nothing_twice():
    before = Discrepancy.objects.count(), Concession.objects.count()

    call_command("migrate", verbosity=0)

    assert (Discrepancy.objects.count(), Concession.objects.count()) == before


def test_nothing_can_be_charged_while_the_upgrade_is_unfinished():
    UnfinishedUpgrade.objects.create()

    with pytest.raises(IntegrityError, match="Run migrate again"), transaction.atomic():
        post(Wholesaler.objects.get(code="affinity"), Retailer.objects.get(code="rise"))


@pytest.mark.parametrize("decision", ["", "leave"])
def test_running_repricing_and_invoicing_bill_nothing_new(said, decision):
    if decision:
        decide(Discrepancy.objects.all(), decision)
    for order in WorkOrder.objects.all():
        correct_charges(subject=Subject.of(order.batch), **by())
    for retailer in Retailer.objects.all():
        correct_groups(wholesaler_id=order.wholesaler_id, retailer_id=retailer.pk, months=[JUNE], now=NOW)
    month_end()

    # The release would have offset what its waiting correction took below nothing.
    expected = {name: sum(pence) for name, pence in said.items()} | {"waiting primary": STANDING}
    assert {name: sum(pence) for name, pence in balances().items()} == expected
    assert "in order" in run("check_books")


def test_once_everything_is_put_right_the_totals_are_the_right_ones():
    for email in (FINANCE, APPROVER):
        decide(Discrepancy.objects.filter(wholesaler__code="affinity"), email=email)
    month_end()

    expected = {name: total for name, (_, total) in WRONG.items()} | RIGHT
    assert {name: balances()[name] for name in expected} == {name: [total, 0] for name, total in expected.items()}
    assert "in order" in run("check_books")


@pytest.mark.parametrize(
    ("code", "volume", "expected"),
    [
        ("by-hand", 100, WATER[100] - 3983),
        ("by-hand", 0, 0),
        ("credited", 160, WATER[160]),
        ("returned", 100, WATER[100] + 3983),
    ],
)
def test_a_later_correction_of_a_read_flows_and_only_the_discrepancy_is_held_back(code, volume, expected):
    correct_read(code, volume)

    assert billed(f"{code} primary") == STANDING + expected


def test_a_later_waiver_flows_on_a_job_that_was_billed_again():
    order = WorkOrder.objects.get(retailer__code="cancelled")

    requests.adjust_price(order=order, kind="waiver", amount=Decimal(50), reason="We were late.", **by())

    assert billed("cancelled non-primary") == SURVEY + TEST - 5000
    assert "in order" in run("check_books")
    for email in (FINANCE, APPROVER):
        decide(of("cancelled"), email=email)
    assert billed("cancelled non-primary") == 0


@pytest.mark.parametrize(
    ("code", "expected"),
    [("ask-credit", SURVEY + TEST - 50000), ("ask-cancel", 0), ("ask-rebill", SURVEY + TEST - 5000)],
)
def test_what_was_waiting_for_approval_can_be_approved(code, expected):
    request = CreditRequest.objects.get(retailer__code=code, state="pending")
    assert signed_in(APPROVER).get(request.get_absolute_url()).status_code == 200

    billing.approve_credit(request=request, **by(APPROVER))

    assert billed(f"{code} non-primary") == expected
    assert "in order" in run("check_books")


def test_cancelling_the_invoice_of_a_job_that_was_rebilled_whole_cancels_the_job():
    month_end()
    invoice = WorkOrder.objects.get(retailer__code="waived").batch.invoice

    request = billing.request_credit(invoice=invoice, reason="Never ours", **by())
    request = billing.approve_credit(request=request, **by(APPROVER)) if request.is_pending else request

    assert set(request.concessions.values_list("kind", flat=True)) == {"cancelled"}


def test_an_open_query_that_a_correction_has_since_met_refunds_nothing_more():
    billing.uphold_dispute(dispute=Dispute.objects.get(state="open"), answer="Agreed", **by())

    assert Dispute.objects.get(retailer__code="open-query").was_corrected
    assert billed("open-query primary") == STANDING + WATER[160]


def test_a_second_click_does_nothing_and_what_is_put_right_cannot_be_left():
    stale = list(of("by-hand"))
    decide(of("by-hand"))
    charges = Charge.objects.count()

    assert str(decide(stale)) == "Those had already been decided."
    with pytest.raises(ConflictError, match="already been put right"):
        decide([*of("offset"), *stale], "leave")
    assert Charge.objects.count() == charges
    assert of("offset").undecided().exists()
    assert AuditEntry.objects.filter(action__startswith="discrepancy.").get().summary == (
        "Put right: Primary charges for June 2022, for which By-Hand (specimen) was billed £39.83 too little"
    )


def test_one_that_was_left_can_still_be_put_right():
    decide(of("waived"), "leave")
    assert billed("waived non-primary") == SURVEY + TEST - 5000

    decide(of("waived"))

    assert billed("waived non-primary") == TEST - 5000


def test_a_large_refund_waits_for_a_second_person_and_takes_its_whole_job():
    small_part = of("revived").filter(amount_pence=-SURVEY)

    assert [decide(small_part).waiting for _ in range(2)] == [1, 1]
    assert billed("revived non-primary") == SURVEY + TEST - 5000
    assert decide(small_part, email=APPROVER).decided == 1
    assert billed("revived non-primary") == 0
    actions = AuditEntry.objects.filter(action__startswith="discrepancy.").order_by("pk")
    assert [each.action for each in actions] == [
        f"discrepancy.{step}" for step in ("requested", "approved", "put_right")
    ]


@pytest.mark.parametrize(
    ("code", "limit", "waiting"), [("waived", "204", 0), ("waived", "203.99", 1), ("upheld", "1", 0)]
)
def test_the_limit_counts_vat_and_only_money_given_away(settings, code, limit, waiting):
    """The survey is £144 with VAT, and the release had already waived £60 of the same job."""
    settings.SLUICE_SECOND_APPROVER_ABOVE = Decimal(limit)

    assert decide(of(code)).waiting == waiting


def test_leaving_a_refund_withdraws_the_request_for_it():
    decide(of("cancelled"))
    decide(of("cancelled"), "leave", APPROVER)

    assert decide(of("cancelled"), email=APPROVER).waiting == 1


def test_a_decision_must_be_one_of_the_two():
    with pytest.raises(RefusalError, match="Say whether"):
        decide(of("waived"), "")


def test_finance_reaches_the_list_until_all_are_decided():
    client, address = signed_in(FINANCE), "/month-end/discrepancies/"
    assert all(address in client.get(each).text for each in ("/finance/", "/month-end/"))
    page = client.get(address).text
    numbers = Invoice.objects.filter(retailer__code="by-hand").values_list("number", flat=True)
    assert all(each in page for each in [*numbers, "£39.83", causes.REFUNDED_TWICE, "Primary charges for June 2022"])
    assert "Rise (specimen)</span>" not in page

    ids = [each.pk for each in Discrepancy.objects.filter(wholesaler__code="affinity")]
    response = client.post(f"{address}decide/", {"discrepancies": ids, "decision": "leave"}, follow=True)

    assert "9 decided." in response.text
    assert not any(address in client.get(each).text for each in ("/finance/", "/month-end/"))
    assert "£39.83" in client.get(f"{address}?status=leave").text


def test_a_program_lists_and_decides_its_own_but_is_no_second_person():
    def client_of(code):
        party = Wholesaler.objects.get(code=code)
        return api_client(create_api_key(party=party, name="Books", roles=[Role.FINANCE], actor=None, now=NOW)[1])

    def put_right(client, code):
        body = {"discrepancies": [of(code)[0].pk], "decision": "put_right"}
        return client.post("/api/v1/discrepancies/decide/", body, content_type="application/json")

    ours, theirs = client_of("affinity"), client_of("thames")
    (row,) = ours.get("/api/v1/discrepancies/?status=undecided&retailer=by-hand").json()["results"]
    decide(of("cancelled"))

    assert (row["net"], row["cause"], len(row["invoices"])) == ("39.83", causes.REFUNDED_TWICE, 3)
    assert "no discrepancy with the id" in put_right(theirs, "by-hand").text
    assert put_right(ours, "by-hand").json() == {"decided": 1, "waiting": 0}
    assert "An API key cannot" in put_right(ours, "cancelled").text


def test_recurring_items_are_listed_and_put_right():
    # Three months of a £10 logger for each retailer, and two £4 reads, which only SQLite could store.
    expected = {"old": 3000, "new": 3000} | ({"half-year": 800} if connection.vendor == "sqlite" else {})
    wrong = {code: total - billed(f"{code} non-primary") for code, total in expected.items()}
    assert {code: sum(each.amount_pence for each in of(code)) for code in expected} == wrong

    decide(Discrepancy.objects.filter(wholesaler__code="thames"), email="thames.finance@example.com")
    month_end()

    assert {code: billed(f"{code} non-primary") for code in expected} == expected
    assert "in order" in run("check_books")
