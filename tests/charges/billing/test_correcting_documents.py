"""A correction or credit says what it corrects, in the schedule, the PDF, the UBL and the email."""

from dataclasses import replace
from decimal import Decimal

import pytest
from django.core import mail
from lxml import etree

from charges.billing import ledger, operations
from charges.billing.documents import corrections, wording
from charges.billing.documents.pdf import render_pdf
from charges.billing.documents.schedule import HEADER, schedule_rows
from charges.billing.documents.ubl import render_ubl
from charges.billing.documents.units import BY_NAME
from charges.billing.models import Charge
from charges.billing.queries.concessions import Part
from charges.billing.queries.line_links import links_of
from charges.billing.subjects import Subject
from tests.charges.billing.test_documents import ubl_faults
from tests.fixtures.billing import ISSUED_AT, JULY, at, bill, credit, issue, line, pdf_text, post, post_water
from tests.fixtures.jobs import run_jobs

AUGUST_5 = at(2022, 8, 5)
CORRECTS = ("corrects_charge_id", "corrects_invoice", "corrects_invoice_date")


def rows_of(document, *names):
    rows = [dict(zip(HEADER, row, strict=True)) for row in schedule_rows(document)]
    return [tuple(row[name] for name in names) for row in rows if row["row"] == "charge"]


def reprice(batch, *lines):
    first = batch.charges.earliest("pk")
    due = ledger.rows_for(lines, None, "job", first.spid, first.starts_on, first.ends_on)
    ledger.correct_charges(subject=Subject.of(batch), due=due, actor=None, now=AUGUST_5)


def july_invoice(batch):
    return issue(batch.wholesaler, batch.retailer, month=JULY, now=AUGUST_5)


def references(document):
    found = etree.fromstring(render_ubl(document)).iterfind("{*}BillingReference/{*}InvoiceDocumentReference")
    return [(each.findtext("{*}ID"), each.findtext("{*}IssueDate")) for each in found]


def assert_says_everywhere(document, *phrases):
    run_jobs()
    (email,) = [each for each in mail.outbox if each.subject.startswith(f"{document} from")]
    xml = render_ubl(document)
    for text in (pdf_text(render_pdf(document)), etree.fromstring(xml).findtext("{*}Note"), email.body):
        for words in phrases:
            assert words in text
    assert ubl_faults(xml) == []


def test_the_released_columns_keep_their_places():
    assert ",".join(HEADER).startswith(
        "number,row,reference,retailer_reference,spid,from,to,quantity,days,days_in_year,unit_price,vat_percent,net,"
        "vat,description,unit,vat_treatment,service,rate,clause,reason,tariff,charge_id,"
    )


@pytest.mark.parametrize("hours", [1, 3], ids=["credit note", "invoice"])
def test_a_corrected_job_names_its_charge_its_invoice_and_its_request(wholesaler, retailer, hours):
    batch = post(wholesaler, retailer, line("50", 2), reference="REQ-1", spid="SPID1")
    first = issue(wholesaler, retailer)
    reprice(batch, line("50", hours))
    second = july_invoice(batch)
    assert rows_of(first, "charge_id", *CORRECTS) == [(batch.charges.get().pk, None, None, None)]
    assert rows_of(second, *CORRECTS) == [(batch.charges.get().pk, first.number, first.issued_on)]
    assert references(second) == [(first.number, "2022-07-07")]
    assert_says_everywhere(second, "Corrects invoice AFF-INV-000001 of 7 July 2022, for REQ-1 at SPID1.")


def test_a_charge_that_a_correction_adds_names_only_the_invoice(wholesaler, retailer):
    batch = post(wholesaler, retailer, "50")
    first = issue(wholesaler, retailer)
    visit = line("20", description="Abortive visit")
    reprice(batch, line("50"), visit._replace(explanation=replace(visit.explanation, ref="9", rule="job#2")))
    assert rows_of(july_invoice(batch), "net", *CORRECTS) == [(20, None, first.number, first.issued_on)]


def test_a_change_in_what_is_conceded_names_the_charge_that_was_credited(wholesaler, retailer):
    batch = post(wholesaler, retailer, line("50", 4))
    credit(issue(wholesaler, retailer), 4000)
    reprice(batch, line("50", 2))
    charge = batch.charges.get().pk
    assert rows_of(july_invoice(batch), "net", "corrects_charge_id") == [(-100, charge), (40, charge)]


def test_a_charge_corrected_before_it_was_invoiced_corrects_no_other_document(wholesaler, retailer):
    batch = post(wholesaler, retailer, line("50", 2))
    reprice(batch, line("50", 1))
    invoice = july_invoice(batch)
    assert rows_of(invoice, *CORRECTS)[1] == (batch.charges.get().pk, None, None)
    assert (wording.background(invoice), references(invoice)) == ([], [])


@pytest.mark.parametrize("raised", [line("50", 3), line("80", 2)], ids=["more hours", "a higher rate"])
def test_taking_back_a_rise_refers_to_the_invoice_that_billed_it_too(wholesaler, retailer, raised):
    batch = post(wholesaler, retailer, line("50", 2), reference="REQ-1", spid="SPID1")
    first = issue(wholesaler, retailer)
    reprice(batch, raised)
    second = july_invoice(batch)
    reprice(batch, line("50", 2))
    third = july_invoice(batch)
    assert third.refers_to == [number for number, _ in references(third)] == [first.number, second.number]
    assert references(second) == [(first.number, "2022-07-07")]
    taken_back = third.lines.get(net_pence__lt=0)
    assert links_of(third, [taken_back])[taken_back.pk].invoices == [first, second]
    assert_says_everywhere(third, f"Corrects invoice {second.number} of 5 August 2022, for REQ-1 at SPID1.")


def test_a_row_that_takes_back_a_later_rate_names_the_invoice_that_billed_that_rate(wholesaler, retailer):
    batch = post(wholesaler, retailer, line("50", 2))
    first = issue(wholesaler, retailer)
    reprice(batch, line("80", 2))
    second = july_invoice(batch)
    reprice(batch, line("50", 2))
    assert sorted(rows_of(july_invoice(batch), "net", "corrects_invoice")) == [
        (-160, second.number),
        (100, first.number),
    ]


def test_a_correction_does_not_refer_to_an_invoice_that_corrected_another_supply_point(wholesaler, retailer):
    batch = post_water(wholesaler, retailer, {"A": 10, "B": 10})
    documents = [issue(wholesaler, retailer, kind="primary")]
    for spid in "ABA":
        post_water(wholesaler, retailer, {spid: 1}, corrects=batch)
        documents.append(issue(wholesaler, retailer, kind="primary"))
    first, for_a, for_b, for_a_again = documents
    assert (for_b.refers_to, for_a_again.refers_to) == ([first.number], [first.number, for_a.number])


def test_beyond_the_first_few_the_corrected_requests_are_counted(wholesaler, retailer, monkeypatch):
    monkeypatch.setattr(corrections, "MAX_NAMED", 2)
    batches = [post(wholesaler, retailer, line("50", 2), reference=f"R{n}") for n in range(3)]
    issue(wholesaler, retailer)
    for batch in batches:
        reprice(batch, line("50", 1))
    (sentence,) = wording.background(july_invoice(batches[0]))
    assert sentence.endswith("for R0, R1 and 1 more, listed in the schedule.")


def test_a_credit_note_for_a_query_names_the_query_the_spid_and_its_kind(wholesaler, retailer):
    post_water(wholesaler, retailer, {"SPID1": 10, "SPID2": 20})
    invoice, charge = issue(wholesaler, retailer, kind="primary"), Charge.objects.get(spid="SPID2")
    dispute = operations.raise_dispute(line=invoice.lines.get(), charge=charge, query="No", actor=None, now=ISSUED_AT)
    note = operations.uphold_dispute(dispute=dispute, answer="Agreed", actor=None, now=AUGUST_5).credit_note
    assert rows_of(note, "charge_id", *CORRECTS) == [(None, charge.pk, invoice.number, invoice.issued_on)]
    assert references(note) == [(invoice.number, "2022-07-07")]
    assert_says_everywhere(
        note,
        "Corrects invoice AFF-INV-000001 of 7 July 2022, for SPID2.",
        f"Answers your query of 7 July 2022 on line 1 (Dispute {dispute.pk}).",
        "This credit refunds an overcharge.",
    )


def test_a_credit_of_a_summed_line_names_a_charge_only_if_it_names_the_supply_point(wholesaler, retailer):
    post_water(wholesaler, retailer, {"SPID1": 10, "SPID2": 20})
    invoice = issue(wholesaler, retailer, kind="primary")
    amounts = {Part(invoice.lines.get().pk, "SPID2"): 500}
    named = operations.request_credit(
        invoice=invoice, amounts=amounts, kind="goodwill", reason="Sorry", actor=None, now=ISSUED_AT
    ).credit_note
    assert rows_of(named, "corrects_charge_id") == [(Charge.objects.get(spid="SPID2").pk,)]
    assert "goodwill" in wording.background(named)[-1]
    assert rows_of(credit(invoice, 500).credit_note, *CORRECTS) == [(None, invoice.number, invoice.issued_on)]


def test_a_cancelled_invoices_credit_note_names_each_charge(invoice):
    note = credit(invoice).credit_note
    assert rows_of(note, "corrects_charge_id") == rows_of(invoice, "charge_id")
    assert wording.background(note)[-1] == "This credit cancels the charges."


def test_ubl_gives_each_quantity_its_real_unit(wholesaler, retailer):
    units = {"m³": "MTQ", "year": "ANN", "Hours": "HUR", "metre": "MTR", "kg": "KGM", "sample": "C62", "each": "C62"}
    invoice = bill(wholesaler, retailer, *(line("2", Decimal("1.5"), unit=unit) for unit in units))
    part = credit(invoice, 100).credit_note
    assert etree.fromstring(render_ubl(invoice)).xpath("//@unitCode") == list(units.values())
    assert etree.fromstring(render_ubl(part)).xpath("//@unitCode") == ["C62"]
    assert ubl_faults(render_ubl(invoice)) == []


def test_every_unit_code_is_in_the_standards_list(wholesaler, retailer):
    assert ubl_faults(render_ubl(bill(wholesaler, retailer, *(line("2", unit=unit) for unit in BY_NAME)))) == []


def reissue(invoice, now=AUGUST_5):
    """The voiding credit note and the new invoice."""
    new = operations.void_and_reissue(invoice=invoice, reason="Wrong address", actor=None, now=now)
    return invoice.voided_by.get(), new


@pytest.mark.parametrize("kind", ["primary", "non-primary"])
def test_a_reissue_lists_its_originals_charges_and_the_voiding_note_takes_each_back(wholesaler, retailer, kind):
    post_water(wholesaler, retailer, {"A": 10, "B": 20})
    post(wholesaler, retailer, line("2", 10), line("2", 20))
    invoice = issue(wholesaler, retailer, kind=kind)
    note, new = reissue(invoice)
    (first,), (second,) = rows_of(invoice, "charge_id")
    assert list(schedule_rows(new)) == [(new.number, *row[1:]) for row in schedule_rows(invoice)]
    assert rows_of(note, "quantity", "net", "charge_id", "corrects_charge_id", "corrects_invoice") == [
        (-10, -20, None, first, invoice.number),
        (-20, -40, None, second, invoice.number),
    ]
    assert references(note) == references(new) == [(invoice.number, "2022-07-07")]
    assert_says_everywhere(note, "Voids invoice AFF-INV-000001 of 7 July 2022 in full.", "Wrong address")
    assert_says_everywhere(new, "Reissued in place of invoice AFF-INV-000001 of 7 July 2022, which is void.")


def test_a_correction_names_the_invoice_that_stood_when_it_was_issued(wholesaler, retailer):
    batch = post(wholesaler, retailer, line("50", 2))
    _, second = reissue(issue(wholesaler, retailer))
    reprice(batch, line("50", 1))
    correction = july_invoice(batch)
    _, third = reissue(second, at(2022, 8, 9))
    assert rows_of(correction, "corrects_invoice") == [(second.number,)]
    assert references(correction) == references(third) == [(second.number, "2022-08-05")]
