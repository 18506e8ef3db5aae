"""What is billed in the end depends on today's facts and the credits agreed, and not on their order."""

from datetime import date
from decimal import Decimal

import pytest
from django.template.loader import render_to_string

from charges import engine
from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.models import ChargeBatch, Dispute, Invoice
from charges.billing.queries.concessions import Part
from charges.billing.queries.lines import charges_of
from charges.billing.queries.previews import preview_credit
from charges.billing.queries.standing import standing
from charges.supply.operations import change_supply_point, change_tariff
from charges.tariffs.operations import publish_document
from portal.core.errors import RefusalError
from tests.fixtures.jobs import run_jobs
from tests.fixtures.requests import london
from tests.fixtures.supply import make_supply_point, read_meter, run_month
from workorders import operations as work

JUNE, NOW = date(2022, 6, 1), london("2022-07-07 09:00")
BY = {"actor": None, "now": NOW}
TARIFF = """
code: fen
year: 2022-23
title: Fen
wholesaler: affinity
starts: 2022-04-01
ends: 2023-03-31
bands:
  [{value: small, label: Small, services: [metered-water]}, {value: big, label: Big, services: [metered-water]}]
rates:
  - rows:
      - [water, Water, 1, {unit: m³}]
      - [bulk, Bulk water, 0.8, {unit: m³}]
      - [standing, Standing charge, 365, {unit: year}]
      - [test, Test, 1]
      - [night, Test at night, 2]
      - [survey, Survey, 50]
      - [height, Work at height, 70]
rule_groups:
  - {name: extras, rules: [{when: {at_height: yes}, charge: height}]}
services:
  - code: job
    name: Job
    rules:
      - {when: {out_of_hours: no}, charge: test, quantity: samples}
      - {when: {out_of_hours: yes}, charge: night, quantity: samples}
      - {when: {separate_survey: yes}, charge: survey}
      - {use: extras}
  - code: metered-water
    name: Water
    kind: supply
    rules:
      - {when: {band: small}, charge: water, quantity: volume_m3}
      - {when: {band: big}, charge: bulk, quantity: volume_m3}
      - {when: {field_supply: yes}, charge: standing}
"""

# The credits on a line of £200, what is then due in turn, and what is billed in the end.
TABLE = [
    ([("overcharge", 40)], [160], 160),
    ([("overcharge", 40)], [190], 160),
    ([("overcharge", 40)], [100], 100),
    ([("overcharge", 40)], [210], 170),
    ([("overcharge", 40)], [160, 200], 160),
    ([("overcharge", 40), ("overcharge", 30)], [150], 130),
    ([("overcharge", 40), ("goodwill", 10)], [170], 150),
    ([("goodwill", 40)], [160], 120),
    ([("goodwill", 40)], [30], 0),
    ([("cancelled", None)], [210], 0),
]


@pytest.fixture(autouse=True)
def fen(wholesaler, retailer):
    return publish_document(document=engine.read_yaml(TARIFF), summary="Loaded", now=NOW)


class Water:
    """A supply point's June, at £1 a cubic metre."""

    def __init__(self, wholesaler, retailer, pounds=200, **facts):
        self.point = make_supply_point(wholesaler, retailer, {"metered-water": {"band": "small", **facts}})
        self.spid = self.point.spid
        read_meter(self.point, {JUNE: 0})
        self.becomes(pounds)

    def becomes(self, pounds):
        read_meter(self.point, {"2022-07-01": pounds})
        run_month(self.point.wholesaler)


class Job:
    """A test, at £1 a sample."""

    spid = ""

    def __init__(self, wholesaler, retailer, pounds=200, **facts):
        point = make_supply_point(wholesaler, retailer, {"metered-water": {"band": "small"}})
        days = {"submitted_on": JUNE, "completed_on": JUNE}
        job = work.FinishedWork(
            supply_point=point, service="job", reference=point.spid, facts={"samples": pounds, **facts}, **days
        )
        self.order = work.record_finished_work(work=job, **BY)
        work.price_orders(order_ids=[self.order.pk], now=NOW)

    def becomes(self, pounds=None, **facts):
        work.correct_facts(order=self.order, facts={"samples": pounds, **facts}, text="Recounted", **BY)


@pytest.fixture
def invoice(wholesaler):
    """Issues whatever is unbilled, and gives the last document, if there was one."""

    def issue():
        outcome = operations.invoice_month(wholesaler=wholesaler, month=JUNE, **BY)
        assert not outcome.failures
        return outcome.issued[-1] if outcome.issued else None

    return issue


def credit(document, kind, pounds=None, spid="", ref=None):
    lines = document.lines.filter(explanation__ref=ref) if ref else document.lines.filter(net_pence__gt=0)
    amounts = pounds and {Part(lines.get().pk, spid): pounds * 100}
    return operations.request_credit(invoice=document, amounts=amounts, kind=kind, reason="Agreed", **BY)


def billed(**which):
    """In pounds. It also shows that the books are sound, and that nothing is left to bill."""
    assert check_books() == []
    assert sum(batch.net_pence for batch in ChargeBatch.objects.unbilled()) == 0
    return Decimal(sum(Invoice.objects.filter(**which).values_list("net_pence", flat=True))) / 100


@pytest.mark.parametrize("credits_first", [True, False], ids=["credited first", "corrected first"])
@pytest.mark.parametrize("kind_of_thing", [Job, Water])
@pytest.mark.parametrize(("credits", "dues", "in_the_end"), TABLE)
def test_each_row_of_the_table(wholesaler, retailer, invoice, kind_of_thing, credits_first, credits, dues, in_the_end):
    thing = kind_of_thing(wholesaler, retailer)
    first = invoice()

    def give_credits():
        for kind, pounds in credits:
            credit(first, kind, pounds, thing.spid)

    def correct():
        for pounds in dues:
            thing.becomes(pounds)
            invoice()

    for step in (give_credits, correct) if credits_first else (correct, give_credits):
        step()
    invoice()

    assert billed() == in_the_end


@pytest.mark.parametrize(("credits", "dues", "in_the_end"), TABLE)
def test_a_credit_that_names_no_supply_point_follows_the_table_too(
    wholesaler, retailer, invoice, credits, dues, in_the_end
):
    water = Water(wholesaler, retailer)
    first = invoice()
    for kind, pounds in credits:
        credit(first, kind, pounds)
    for pounds in dues:
        water.becomes(pounds)
        invoice()

    assert billed() == in_the_end


def test_a_correction_posts_only_the_difference_and_doing_it_again_posts_nothing(wholesaler, retailer, invoice):
    water = Water(wholesaler, retailer)
    credit(first := invoice(), "overcharge", 40, water.spid)
    for _ in range(2):
        water.becomes(100)

    batch = ChargeBatch.objects.unbilled().get()
    assert batch.corrects.invoice == first
    assert list(batch.charges.order_by("pk").values_list("amount_pence", flat=True)) == [-10000, 4000]
    stands = standing(wholesaler.pk, retailer.pk, JUNE)
    assert (stands.left, list(stands.given_back_twice().values())) == (10000, [4000])


class TestGroups:
    @pytest.fixture
    def pair(self, wholesaler, retailer, invoice):
        return Water(wholesaler, retailer), Water(wholesaler, retailer, 100), invoice()

    def test_it_is_the_net_fall_that_uses_the_credit_up(self, pair, invoice):
        one, other, first = pair
        credit(first, "overcharge", 40)
        one.becomes(170)
        other.becomes(110)
        invoice()
        assert billed() == 260

    def test_a_fall_that_a_members_own_credit_uses_does_not_count_twice(self, pair, invoice):
        one, _, first = pair
        credit(first, "overcharge", 40)
        credit(first, "overcharge", 30, one.spid)
        one.becomes(160)
        invoice()
        assert billed() == 300 - 40 - 30

    @pytest.mark.parametrize(("was_invoiced", "in_the_end"), [(True, 220), (False, 260)])
    def test_a_fall_that_was_already_invoiced_does_not_use_it_up(self, pair, invoice, was_invoiced, in_the_end):
        one, _, first = pair
        one.becomes(160)
        if was_invoiced:
            invoice()
        credit(first, "overcharge", 40)
        invoice()
        assert billed() == in_the_end

    def test_the_draft_is_right_without_being_priced_again(self, pair):
        one, _, first = pair
        credit(first, "overcharge", 40)
        one.becomes(150)
        run_jobs()
        assert sum(batch.net_pence for batch in ChargeBatch.objects.unbilled()) == -1000

    def test_a_supply_point_cannot_be_credited_more_than_its_own_part(self, pair):
        _, other, first = pair
        credit(first, "goodwill", 60, other.spid)
        with pytest.raises(RefusalError, match=rf"£40\.00 left to credit for {other.spid}.* correct what"):
            credit(first, "goodwill", 41, other.spid)


class TestCancelling:
    @pytest.mark.parametrize("kind_of_thing", [Job, Water])
    def test_an_invoice_that_only_raised_a_charge_concedes_the_rise(self, wholesaler, retailer, invoice, kind_of_thing):
        thing = kind_of_thing(wholesaler, retailer)
        invoice()
        thing.becomes(230)
        request = credit(invoice(), "cancelled")
        thing.becomes(250)
        invoice()

        assert list(request.concessions.values_list("kind", "amount_pence")) == [("goodwill", 3000)]
        assert billed() == 220

    @pytest.mark.parametrize("kind_of_thing", [Job, Water])
    def test_money_that_the_invoice_returned_stays_returned(self, wholesaler, retailer, invoice, kind_of_thing):
        earlier = kind_of_thing(wholesaler, retailer)
        invoice()
        earlier.becomes(170)
        kind_of_thing(wholesaler, retailer, 100)
        credit(invoice(), "cancelled")
        invoice()
        assert billed() == 170

    def test_a_charge_that_was_corrected_before_it_was_invoiced_goes_back_at_once(self, wholesaler, retailer, invoice):
        water = Water(wholesaler, retailer)
        change_tariff(supply_point=water.point, day=JUNE, service="metered-water", facts={"band": "big"}, **BY)
        assert credit(invoice(), "cancelled").credit_note.net_pence == -16000
        assert billed() == 0


def test_a_charge_keeps_its_credit_when_its_band_changes_and_the_others_keep_theirs(wholesaler, retailer, invoice):
    water = Water(wholesaler, retailer, field_supply=True)
    first = invoice()
    credit(first, "overcharge", 25, water.spid, ref="water")
    credit(first, "overcharge", 10, water.spid, ref="standing")
    change_tariff(supply_point=water.point, day=JUNE, service="metered-water", facts={"band": "big"}, **BY)
    invoice()
    assert billed() == 160 + 30 - 10


def test_a_job_keeps_its_credit_when_another_rule_prices_the_same_work(wholesaler, retailer, invoice):
    job = Job(wholesaler, retailer, 100, out_of_hours=True)
    credit(invoice(), "goodwill", 30)
    job.becomes(out_of_hours=False)
    invoice()
    assert billed() == 70


def test_a_fall_in_one_charge_leaves_the_credit_on_another(wholesaler, retailer, invoice):
    job = Job(wholesaler, retailer, separate_survey=True)
    credit(invoice(), "overcharge", 40, ref="test")
    job.becomes(separate_survey=False)
    invoice()
    assert billed() == 160


def test_a_credit_never_passes_to_other_work_that_one_correction_puts_in_its_place(wholesaler, retailer, invoice):
    job = Job(wholesaler, retailer, separate_survey=True)
    credit(invoice(), "goodwill", 30, ref="survey")
    job.becomes(200, separate_survey=False, at_height=True)
    invoice()
    assert billed() == 200 + 70


def test_a_credit_never_passes_to_another_retailer(wholesaler, retailer, other_retailer, invoice):
    water = Water(wholesaler, retailer)
    credit(invoice(), "goodwill", 40, water.spid)
    change_supply_point(supply_point=water.point, day=JUNE, retailer=other_retailer, **BY)
    invoice()
    assert (billed(retailer=retailer), billed(retailer=other_retailer)) == (0, 200)


@pytest.mark.parametrize("waived_first", [True, False])
def test_a_waiver_shrinks_so_that_its_job_never_goes_below_nothing(wholesaler, retailer, invoice, waived_first):
    job = Job(wholesaler, retailer)
    first = invoice()
    steps = [
        lambda: work.adjust_price(order=job.order, kind="waiver", amount=Decimal(50), reason="Late", **BY),
        lambda: credit(first, "goodwill", 180),
    ]
    for step in steps if waived_first else reversed(steps):
        step()
        invoice()
    assert billed() == 0

    job.becomes(240)
    invoice()
    assert billed() == 10


@pytest.mark.parametrize(("waived", "paid"), [(100, 0), (71, 0), (70, 1), (30, 41)])
def test_a_credit_note_pays_nothing_that_a_shrinking_waiver_would_take_back(
    wholesaler, retailer, invoice, waived, paid
):
    job = Job(wholesaler, retailer, 121)
    first = invoice()
    work.adjust_price(order=job.order, kind="waiver", amount=Decimal(waived), reason="Late", **BY)
    invoice()
    credit(first, "goodwill", 50)
    invoice()
    assert billed() == paid

    preview = preview_credit(invoice=first, amounts={first.lines.get().pk: 7100})
    note = credit(first, "overcharge", 71).credit_note

    assert (preview.note.net_pence, preview.later_pence) == (paid * 100, 0)
    assert ("Nothing would be paid" in render_to_string("billing/parts/preview.html", {"preview": preview})) == (
        not paid
    )
    assert (note.net_pence if note else 0) == -paid * 100
    assert (invoice(), billed()) == (None, 0)


@pytest.mark.parametrize(
    ("now_due", "credited", "outcome"),
    [
        (200, 4000, "Upheld"),
        (190, 3000, "Upheld: put right by a correction"),
        (160, None, "Upheld: put right by a correction"),
    ],
)
def test_a_query_credits_only_what_a_correction_has_left(wholesaler, retailer, invoice, now_due, credited, outcome):
    water = Water(wholesaler, retailer)
    line = invoice().lines.get()
    query = operations.raise_dispute(line=line, charge=charges_of(line).get(), net_pence=4000, query="High", **BY)
    water.becomes(now_due)
    invoice()
    assert Dispute.objects.get().is_open

    note = operations.uphold_dispute(dispute=query, answer="Agreed", **BY).credit_note

    assert (Dispute.objects.get().outcome, note and -note.net_pence, billed()) == (outcome, credited, 160)
    assert not note or note.lines.get().spid == water.spid
