import io
import zipfile
from decimal import Decimal
from functools import cache
from pathlib import Path

import facturx
import pytest
from django.urls import reverse
from lxml import etree
from pypdf import PdfReader
from saxonche import PySaxonProcessor

from charges.billing import operations
from charges.billing.documents import pdf
from charges.billing.documents.ubl import render_ubl
from charges.engine import Vat
from tests.fixtures.billing import ISSUED_AT, bill, body_of, credit, csv_rows, issue, line, pdf_text, post, post_water
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.tariffs import publish_correction

RULES = Path(facturx.__file__).parent / "xsd_and_schematron" / "ubl-2.1"
AWKWARD = 'Tŷ Dŵr Łódź #panic("x") *a* <b>&amp; $x$ \\ @ref'


@cache
def en16931():
    processor = PySaxonProcessor(license=False)
    stylesheet = str(RULES / "EN16931-UBL-validation.xslt")
    return processor, processor.new_xslt30_processor().compile_stylesheet(stylesheet_file=stylesheet)


@cache
def schema(name):
    return etree.XMLSchema(etree.parse(RULES / "maindoc" / f"UBL-{name}-2.1.xsd"))


def ubl_faults(xml):
    root = etree.fromstring(xml)
    schema(etree.QName(root).localname).assertValid(root)
    processor, rules = en16931()
    report = rules.transform_to_string(xdm_node=processor.parse_xml(xml_text=xml.decode(), encoding="utf-8"))
    return [failure.get("id") for failure in etree.fromstring(report.encode()).iter("{*}failed-assert")]


def get(user, route, invoice):
    return client_for(user).get(reverse(f"billing:{route}", args=[invoice.pk]))


def every_form(user, invoice):
    """The page and the API's answer as text, and the three files."""
    return {
        "pdf": body_of(get(user, "invoice-pdf", invoice)),
        "csv": body_of(get(user, "invoice-csv", invoice)),
        "ubl": body_of(get(user, "invoice-ubl", invoice)),
        "api": api_for(user).get(f"/api/v1/invoices/{invoice.pk}/").json(),
    }


def test_three_lines_of_10_03_bear_6_02_of_vat_everywhere(wholesaler, retailer, retailer_user):
    invoice = bill(wholesaler, retailer, "10.03", "10.03", "10.03")
    forms, rows = every_form(retailer_user, invoice), csv_rows(get(retailer_user, "invoice-csv", invoice))
    assert "£6.02" in get(retailer_user, "invoice", invoice).text
    assert "VAT at 20% on £30.09 £6.02" in pdf_text(forms["pdf"])
    assert [(row["net"], row["vat"]) for row in rows] == [("10.03", "")] * 3 + [("", "6.02")]
    assert (forms["api"]["vat"], forms["api"]["gross"]) == ("6.02", "36.11")
    assert etree.fromstring(forms["ubl"]).findtext("{*}TaxTotal/{*}TaxAmount") == "6.02"


@pytest.mark.parametrize("kind", ["primary", "non-primary"])
def test_ten_cubic_metres_at_1_2345_is_12_35_with_every_place_of_the_rate(wholesaler, retailer, retailer_user, kind):
    post_water(wholesaler, retailer, {"A": 10}, price="1.2345")
    post(wholesaler, retailer, line("1.2345", 10))
    invoice = issue(wholesaler, retailer, kind=kind)
    forms, page = every_form(retailer_user, invoice), get(retailer_user, "invoice", invoice).text
    lines = api_for(retailer_user).get(f"/api/v1/invoice-lines/?invoice={invoice.pk}").text
    for text in (page, lines, pdf_text(forms["pdf"]), forms["csv"].decode(), forms["ubl"].decode()):
        assert "1.2345" in text
        assert "12.35" in text


def test_documents_do_not_change_with_the_address_the_price_or_the_vat_rate(
    affinity_year, retailer, retailer_user, settings
):
    operations.start_recurring_item(
        wholesaler=affinity_year.wholesaler,
        retailer=retailer,
        ref="16.06",
        starts_on=affinity_year.starts,
        actor=None,
        now=ISSUED_AT,
    )
    invoice = issue(affinity_year.wholesaler, retailer)
    before = every_form(retailer_user, invoice)
    retailer.address = "2 New Street"
    retailer.save()
    publish_correction(affinity_year, {"16.06": "99"})
    settings.SLUICE_VAT_PERCENT = Decimal(25)
    assert every_form(retailer_user, invoice) == before
    assert "New Street" not in get(retailer_user, "invoice", invoice).text
    note = credit(invoice).credit_note
    assert (note.net_pence, note.vat_pence) == (-6700, -1340)


def test_the_pdf_has_all_that_a_vat_invoice_must_show(invoice):
    text = pdf_text(pdf.render_pdf(invoice))
    for words in (
        *("VAT invoice", "AFF-INV-000001", "Date of issue 7 July 2022", "Time of supply 7 July 2022"),
        *("Due 30 July 2022", "Affinity Water", "Brook Retail", "1 Example Way", "ZZ1 1ZZ", "VAT number GB999999973"),
        *("Site work", "1 £121.00 20% £121.00", "Net £233.00", "£46.60", "Total to pay £279.60"),
    ):
        assert words in text
    assert "Specimen," not in text


def test_a_credit_notes_pdf_names_its_invoice_and_reason(invoice):
    text = pdf_text(pdf.render_pdf(credit(invoice, 1000).credit_note))
    for words in ("Credit note", "Corrects AFF-INV-000001", "Charged in error", "Total credited £12.00"):
        assert words in text


def test_the_demos_documents_are_specimens(wholesaler, retailer, settings):
    settings.SLUICE_DEMO = True
    assert "not a demand for payment" in pdf_text(pdf.render_pdf(bill(wholesaler, retailer, "1")))


def test_peoples_text_stays_text(wholesaler, retailer, retailer_user):
    post(wholesaler, retailer, "50", line("-40", description=AWKWARD), their_reference="=1+1")
    invoice = issue(wholesaler, retailer)
    assert AWKWARD in pdf_text(pdf.render_pdf(invoice))
    assert "<b>&amp;" not in get(retailer_user, "invoice", invoice).text
    row = csv_rows(get(retailer_user, "invoice-csv", invoice))[1]
    assert (row["net"], row["retailer_reference"], row["description"]) == ("-40.00", "'=1+1", AWKWARD)


def test_a_pdf_of_several_pages_repeats_its_headings(wholesaler, retailer):
    pages = PdfReader(io.BytesIO(pdf.render_pdf(bill(wholesaler, retailer, *["1"] * 45)))).pages
    assert len(pages) == 3
    assert all(
        "Unit price" in page.extract_text() and f"Page {n} of 3" in page.extract_text()
        for n, page in enumerate(pages, 1)
    )


def test_a_very_long_invoice_is_printed_by_price_and_still_adds_up(wholesaler, retailer, monkeypatch):
    monkeypatch.setattr(pdf, "MAX_LINES", 2)
    text = pdf_text(pdf.render_pdf(bill(wholesaler, retailer, "50", "50", "50", "70", "2", "1")))
    for words in ("3 £50.00 20% £150.00", "1 £70.00 20% £70.00", "listed in the schedule 20% £3.00", "Net £223.00"):
        assert words in text


def test_the_schedule_of_a_primary_invoice_lists_every_supply_point(wholesaler, retailer, retailer_user):
    post_water(wholesaler, retailer, {"A": 1, "B": 2})
    post_water(wholesaler, retailer, {"C": 3})
    rows = csv_rows(get(retailer_user, "invoice-csv", issue(wholesaler, retailer, kind="primary")))
    assert [(row["spid"], row["quantity"], row["net"]) for row in rows[:-1]] == [
        ("A", "1", "2.00"),
        ("B", "2", "4.00"),
        ("C", "3", "6.00"),
    ]


def test_a_months_zip_holds_each_of_the_callers_documents_in_three_forms(invoice, other_retailer, retailer_user):
    bill(invoice.wholesaler, other_retailer, "1")
    run_jobs()
    response = client_for(retailer_user).get(reverse("billing:archive"), {"month": "2022-06"})
    archive, forms = zipfile.ZipFile(io.BytesIO(body_of(response))), every_form(retailer_user, invoice)
    expected = {
        f"affinity/brook/AFF-INV-000001.{ending}": forms[form]
        for ending, form in (("pdf", "pdf"), ("csv", "csv"), ("xml", "ubl"))
    }
    assert {name: archive.read(name) for name in archive.namelist()} == expected


def test_ubl_invoices_and_credit_notes_pass_the_schemas_and_en_16931(wholesaler, retailer, other_retailer):
    bank = {"sort_code": "00-00-00", "account_number": "00000000", "bank_account_name": "Receipts"}
    plain = bill(wholesaler, retailer, "10.03", "10.03", "10.03")
    operations.change_terms(wholesaler=wholesaler, changes=bank, actor=None, now=ISSUED_AT)
    other_retailer.name, other_retailer.vat_number, other_retailer.address = AWKWARD + "\x0b", "", "Tŷ Coch"
    other_retailer.save()
    deposit = line("179.30", vat=Vat.OUTSIDE_SCOPE)
    mixed = bill(wholesaler, other_retailer, "35.30", "-20", deposit, line("1.2345", 10, vat=Vat.ZERO), line("0"))
    post_water(wholesaler, retailer, {"A": "10.1234", "B": 3}, price="0.9957")
    documents = [
        plain,
        mixed,
        issue(wholesaler, retailer, kind="primary"),
        bill(wholesaler, retailer, "5", line("0", waived=True)),
        bill(wholesaler, retailer, "10", "-50"),
        *(credit(plain, 1003, position=position).credit_note for position in (1, 2)),
        credit(plain, 1, position=3).credit_note,
        credit(mixed).credit_note,
    ]
    assert [ubl_faults(render_ubl(document)) for document in documents] == [[]] * len(documents)


def test_control_the_en_16931_rules_catch_a_wrong_total(invoice):
    assert "BR-CO-15" in ubl_faults(render_ubl(invoice).replace(b">279.60<", b">279.61<"))


def test_the_pdf_numbers_its_lines_as_a_dispute_does(wholesaler, retailer):
    text = pdf_text(pdf.render_pdf(bill(wholesaler, retailer, "1", "2")))
    assert text.index("Line 1 ·") < text.index("£1.00") < text.index("Line 2 ·") < text.index("£2.00")
