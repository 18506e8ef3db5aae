import json
import re
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from charges.billing import ledger, operations, sources, tasks
from charges.billing.books import check_books
from charges.billing.documents import sending
from charges.billing.models import ChargeBatch, Invoice, InvoicePdf, IssueFailure
from charges.billing.queries.drafts import drafts_for, month_to_invoice, months_with_unbilled
from charges.engine import Vat
from portal.accounts.models import Retailer
from portal.core.errors import ConflictError, RefusalError
from portal.jobs.models import Job
from portal.jobs.operations import enqueue
from portal.jobs.workers.sweep import recover_abandoned_jobs
from tests.fixtures.billing import (
    ISSUED_AT,
    JULY,
    JUNE,
    at,
    bill,
    credit,
    issue,
    line,
    pdf_text,
    post,
    post_primary,
    post_water,
)
from tests.fixtures.jobs import published, run_jobs
from tests.fixtures.parties import client_for


def money(invoice):
    return invoice.net_pence, invoice.vat_pence, invoice.gross_pence


def month_end(wholesaler, month=JUNE):
    return operations.invoice_month(wholesaler=wholesaler, month=month, actor=None, now=ISSUED_AT)


def continue_series(wholesaler, number, document_type="invoice"):
    operations.continue_series(
        wholesaler=wholesaler, document_type=document_type, next_number=number, actor=None, now=ISSUED_AT
    )


def test_vat_is_worked_out_once_on_the_summed_net(wholesaler, retailer):
    for _ in range(3):
        post(wholesaler, retailer, "10.03")
    assert money(issue(wholesaler, retailer)) == (3009, 602, 3611)


def test_each_vat_treatment_has_its_own_total(wholesaler, retailer):
    invoice = bill(wholesaler, retailer, line("179.30", vat=Vat.OUTSIDE_SCOPE), "35.30", line("50", vat=Vat.ZERO))
    totals = [(each.vat_label, each.net_pence, each.vat_pence) for each in invoice.vat_totals.all()]
    assert totals == [("20%", 3530, 706), ("0%", 5000, 0), ("Outside VAT", 17930, 0)]


def test_each_retailer_gets_an_invoice_of_each_kind_and_a_second_run_gets_none(wholesaler, retailer, other_retailer):
    for each in (retailer, other_retailer):
        post(wholesaler, each, "10")
        post_water(wholesaler, each, {"A": 5})
    assert [(i.number, i.retailer.code, i.kind) for i in month_end(wholesaler).issued] == [
        ("AFF-INV-000001", "brook", "non-primary"),
        ("AFF-INV-000002", "brook", "primary"),
        ("AFF-INV-000003", "weir", "non-primary"),
        ("AFF-INV-000004", "weir", "primary"),
    ]
    assert str(month_end(wholesaler)) == "There was nothing to invoice."


def test_work_finished_late_goes_on_the_next_invoice_and_later_work_waits(wholesaler, retailer):
    post(wholesaler, retailer, "1")
    post(wholesaler, retailer, "20", day=JULY)
    assert issue(wholesaler, retailer).net_pence == 100
    post(wholesaler, retailer, "300")
    (draft,) = drafts_for(wholesaler, JULY)
    assert (draft.sums.net_pence, draft.late_count, draft.previous_net_pence) == (32000, 1, 100)
    assert issue(wholesaler, retailer, month=JULY, now=at(2022, 8, 7)).net_pence == 32000


@pytest.mark.parametrize(("issued", "due"), [((2022, 7, 7), date(2022, 7, 30)), ((2022, 7, 20), date(2022, 8, 4))])
def test_an_invoice_falls_due_at_the_later_of_its_two_terms(wholesaler, retailer, issued, due):
    post(wholesaler, retailer, "1")
    assert issue(wholesaler, retailer, now=at(*issued)).due_on == due


def test_a_month_that_nets_to_less_than_zero_is_a_credit_note(wholesaler, retailer):
    note = bill(wholesaler, retailer, "10.00", "-50.00")
    assert (str(note), money(note), note.due_on) == ("Credit note AFF-CN-000001", (-4000, -800, -4800), None)


def test_a_corrected_month_is_credited_at_its_own_vat_rate_and_names_its_invoice(wholesaler, retailer, settings):
    first = post_water(wholesaler, retailer, {"A": 100})
    invoice = issue(wholesaler, retailer, kind="primary")
    settings.SLUICE_VAT_PERCENT = Decimal(25)
    post_water(wholesaler, retailer, {"A": -20}, corrects=first)
    note = issue(wholesaler, retailer, kind="primary", month=JULY)
    assert (money(note), note.refers_to) == ((-4000, -800, -4800), [invoice.number])


def test_one_invoice_can_carry_two_standard_rates(wholesaler, retailer, settings):
    first = post_water(wholesaler, retailer, {"A": 100})
    issue(wholesaler, retailer, kind="primary")
    settings.SLUICE_VAT_PERCENT = Decimal("17.5")
    post_water(wholesaler, retailer, {"A": 50}, corrects=first)
    post_water(wholesaler, retailer, {"A": 50}, month=JULY)
    assert money(issue(wholesaler, retailer, kind="primary", month=JULY)) == (20000, 3750, 23750)
    assert check_books() == []


def test_a_job_with_no_charge_makes_no_invoice_and_a_waived_one_is_shown_on_the_next(wholesaler, retailer):
    assert bill(wholesaler, retailer) is None
    assert bill(wholesaler, retailer, line("0", waived=True)) is None
    assert [each.net_pence for each in bill(wholesaler, retailer, "5").lines.all()] == [0, 500]


def test_a_draft_that_comes_to_nil_is_not_offered_and_its_rows_go_out_with_the_next_invoice(wholesaler, retailer):
    post(wholesaler, retailer, "121")
    post(wholesaler, retailer, "-121")
    assert (drafts_for(wholesaler, JUNE), months_with_unbilled(wholesaler)) == ([], [])
    assert (month_to_invoice(wholesaler, JULY), str(month_end(wholesaler))) == (None, "There was nothing to invoice.")
    assert check_books() == []
    post(wholesaler, retailer, "10", day=JULY)
    assert months_with_unbilled(wholesaler) == [JULY]
    invoice = issue(wholesaler, retailer, month=JULY, now=at(2022, 8, 7))
    assert (invoice.number, invoice.net_pence, invoice.lines.count()) == ("AFF-INV-000001", 1000, 3)
    assert check_books() == []


def test_a_draft_that_is_nil_only_across_rates_of_vat_is_issued(wholesaler, retailer):
    assert money(bill(wholesaler, retailer, "100", line("-100", vat=Vat.ZERO))) == (0, 2000, 2000)


def test_month_end_opens_on_an_uninvoiced_month_but_not_for_a_correction_or_a_late_charge(wholesaler, retailer):
    august = date(2022, 8, 1)
    first = post_water(wholesaler, retailer, {"A": 100}, month=JULY)
    assert (month_to_invoice(wholesaler, JULY), month_to_invoice(wholesaler, august)) == (None, JULY)
    issue(wholesaler, retailer, kind="primary", month=JULY)
    post_water(wholesaler, retailer, {"A": -20}, month=JULY, corrects=first)
    post_water(wholesaler, retailer, {"B": 5}, month=JULY)
    assert month_to_invoice(wholesaler, august) is None
    post(wholesaler, retailer, "1")
    assert month_to_invoice(wholesaler, august) == JUNE


def test_documents_sort_by_the_value_of_their_numbers(wholesaler, retailer, finance_user):
    continue_series(wholesaler, "WH-9998")
    for _ in range(3):
        bill(wholesaler, retailer, "1")
    for sort, numbers in (("number", ["9998", "9999", "10000"]), ("-number", ["10000", "9999", "9998"])):
        assert re.findall(r">WH-(\d+)<", client_for(finance_user).get("/invoices/", {"sort": sort}).text) == numbers


def test_primary_charges_are_summarised_with_exact_quantities(wholesaler, retailer):
    post_water(wholesaler, retailer, {"A": "0.1", "B": "0.2"})
    post_water(wholesaler, retailer, {"C": "100000000000.0001"})
    summary = issue(wholesaler, retailer, kind="primary").lines.get()
    assert (summary.charge_count, summary.quantity) == (3, Decimal("100000000000.3001"))


def test_a_yearly_price_is_summarised_in_years(wholesaler, retailer):
    yearly = line("365", unit="year")
    lines = [yearly._replace(days=days, days_in_year=365, amount=Decimal(days)) for days in (30, 30, 13)]
    rows = ledger.rows_for(lines, None, "metered-water", "A", JUNE, JUNE)
    post_primary(wholesaler, retailer, rows)
    summary = issue(wholesaler, retailer, kind="primary").lines.get()
    assert (summary.quantity, summary.net_pence) == (Decimal("0.2"), 7300)


def test_half_a_run_is_not_invoiced(wholesaler, retailer, monkeypatch):
    class Running(sources.ChargeSource):
        def unfinished(self, *, wholesaler, month):
            return "The run is under way."

    monkeypatch.setitem(sources._SOURCES, "test-run", Running())
    post_water(wholesaler, retailer, {"A": 1})
    with pytest.raises(ConflictError, match="under way"):
        issue(wholesaler, retailer, kind="primary")


def test_only_what_was_approved_is_issued(wholesaler, retailer, other_retailer, finance_user):
    post(wholesaler, other_retailer, "5")
    seen = post(wholesaler, retailer, "1")
    approval = {"approved": [(retailer.pk, "non-primary")], "through_batch_id": seen.pk}
    tasks.approve_month(wholesaler=wholesaler, month=JUNE, **approval, actor=finance_user, now=ISSUED_AT)
    post(wholesaler, retailer, "20")
    run_jobs()
    assert list(Invoice.objects.values_list("net_pence", "issued_by")) == [(100, finance_user.pk)]


def test_a_month_that_has_not_started_is_refused(wholesaler):
    with pytest.raises(RefusalError, match="August 2022 has not started"):
        month_end(wholesaler, date(2022, 8, 1))


def test_one_retailers_failure_shows_its_cause_and_stops_nobody_else(wholesaler, retailer, other_retailer):
    post(wholesaler, retailer, "1")
    post(wholesaler, other_retailer, "2")
    Retailer.objects.filter(pk=retailer.pk).update(address="")
    assert [i.number for i in month_end(wholesaler).issued] == ["AFF-INV-000001"]
    assert "no full address" in drafts_for(wholesaler, JUNE)[0].failure
    retailer.save()
    assert [i.number for i in month_end(wholesaler).issued] == ["AFF-INV-000002"]
    assert not IssueFailure.objects.exists()


def test_an_existing_number_series_can_be_carried_on(wholesaler, retailer):
    bill(wholesaler, retailer, "1")
    continue_series(wholesaler, "WH/22/0999")
    assert [bill(wholesaler, retailer, "1").number for _ in range(2)] == ["WH/22/0999", "WH/22/1000"]
    assert check_books() == []


@pytest.mark.parametrize(
    ("number", "cause"),
    [
        ("AFF-INV-000001", "have been used"),
        ("aff-inv-1", "have been used"),
        ("AFF-CN-9", "different prefixes"),
        ("A B", "end with the digits"),
    ],
)
def test_a_series_that_could_repeat_a_number_is_refused(invoice, number, cause):
    with pytest.raises(RefusalError, match=cause):
        continue_series(invoice.wholesaler, number)


def test_an_invoice_is_emailed_once_with_its_pdf_and_published(wholesaler, retailer, webhook, mailoutbox):
    invoice = bill(wholesaler, retailer, "233")
    enqueue(tasks.send_document, payload={"invoice": invoice.pk})
    run_jobs()
    (mail,) = mailoutbox
    assert (mail.to, mail.attachments[0][0]) == (["brook@example.com"], "AFF-INV-000001.pdf")
    assert "Total to pay £279.60" in pdf_text(mail.attachments[0][1])
    assert [event for event, _ in published(webhook)] == ["invoice.issued"]


def test_a_worker_killed_before_the_pdf_is_saved_leaves_nothing_stuck(invoice, monkeypatch, mailoutbox):
    def die(document):
        raise SystemExit

    with monkeypatch.context() as patch, pytest.raises(SystemExit):  # noqa: PT012
        patch.setattr(sending, "pdf_of", die)
        run_jobs()
    assert not InvoicePdf.objects.exists()
    recover_abandoned_jobs(now=ISSUED_AT)
    run_jobs()
    assert month_end(invoice.wholesaler).issued == []
    assert Invoice.objects.get().number in pdf_text(InvoicePdf.objects.get().file.read())
    assert len(mailoutbox) == 1
    assert not Job.objects.exclude(state=Job.State.DONE).exists()


def test_beat_issues_last_month_once_on_the_wholesalers_day(wholesaler, retailer):
    issued = []
    for day in (6, 7, 7, 8):
        post(wholesaler, retailer, "1")
        enqueue(tasks.billing_day)
        run_jobs(tasks.billing_day, tasks.issue_month, now=at(2022, 7, day))
        issued.append(Invoice.objects.count())
    assert issued == [0, 1, 1, 1]


@pytest.mark.parametrize(("day", "issued"), [(13, 1), (14, 0)])
def test_beat_catches_up_for_a_week_and_no_longer(wholesaler, retailer, day, issued):
    post(wholesaler, retailer, "1")
    enqueue(tasks.billing_day)
    run_jobs(tasks.billing_day, tasks.issue_month, now=at(2022, 7, day))
    assert Invoice.objects.count() == issued


def test_a_month_can_be_invoiced_on_its_first_day_which_is_then_the_time_of_supply(wholesaler, retailer):
    post(wholesaler, retailer, "1", day=JUNE)
    assert issue(wholesaler, retailer, now=at(2022, 6, 1)).tax_point == JUNE


@pytest.mark.parametrize(("net", "is_unusual"), [("124", False), ("125", True), ("76", False), ("75", True)])
def test_a_draft_stands_out_from_a_change_of_a_quarter(wholesaler, retailer, net, is_unusual):
    bill(wholesaler, retailer, "100")
    post(wholesaler, retailer, net, day=JULY)
    assert drafts_for(wholesaler, JULY)[0].is_unusual is is_unusual


def test_beat_leaves_a_wholesaler_that_approves_each_month(wholesaler, retailer):
    operations.change_terms(wholesaler=wholesaler, changes={"invoice_day": None}, actor=None, now=ISSUED_AT)
    post(wholesaler, retailer, "1")
    enqueue(tasks.billing_day)
    run_jobs(now=ISSUED_AT)
    assert ChargeBatch.objects.unbilled().count() == 1


def test_the_command_prints_only_its_documents_and_finishes_their_work(wholesaler, retailer, capsys, settings):
    settings.EMAIL_BACKEND = "portal.jobs.console_mail.ConsoleBackend"
    post(wholesaler, retailer, "233")
    for _ in range(2):
        call_command("invoice", "--wholesaler", "affinity", "--month", "2022-06")
    printed = capsys.readouterr()
    assert json.loads(printed.out) == {
        "number": "AFF-INV-000001",
        "retailer": "brook",
        "kind": "non-primary",
        "net": "233.00",
        "vat": "46.60",
        "gross": "279.60",
    }
    assert "nothing to invoice" in printed.err
    assert not Job.objects.unfinished().exists()


def test_the_command_fails_with_the_cause_of_an_invoice_that_it_could_not_issue(wholesaler, retailer):
    post(wholesaler, retailer, "1")
    wholesaler.vat_number = ""
    wholesaler.save()
    with pytest.raises(CommandError, match="no VAT number"):
        call_command("invoice", "--wholesaler", "affinity", "--month", "2022-06")
    with pytest.raises(CommandError, match="no wholesaler with the code"):
        call_command("invoice", "--wholesaler", "nobody", "--month", "2022-06")


def test_an_invoice_that_was_credited_whole_is_not_billed_again(invoice):
    credit(invoice)
    assert month_end(invoice.wholesaler).issued == []


@pytest.mark.parametrize(("volume", "document_type"), [(-5, "credit-note"), (5, "invoice")])
def test_a_months_document_names_exactly_the_invoices_that_it_corrects(wholesaler, retailer, volume, document_type):
    batches, invoices = [], []
    for spid in range(14):
        batches.append(post_water(wholesaler, retailer, {str(spid): 100}))
        invoices.append(issue(wholesaler, retailer, kind="primary"))
    assert invoices[-1].refers_to == []
    for batch in batches[1:] * 2:
        post_water(wholesaler, retailer, {batch.charges.get().spid: volume}, corrects=batch)
    unbilled = post_water(wholesaler, retailer, {"new": 2})
    post_water(wholesaler, retailer, {"new": -1}, corrects=unbilled)
    document = issue(wholesaler, retailer, kind="primary")
    assert (document.type, document.refers_to) == (document_type, [each.number for each in invoices[1:]])
