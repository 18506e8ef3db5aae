"""Every expected value is what the release itself said, or a sum from Affinity's 2022/23 charges."""

import hashlib
import io
import json
from collections import Counter
from datetime import date

import pytest
from django.apps import apps
from django.conf import global_settings
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction
from django.test import Client
from django.utils import timezone

from charges.billing.models import Charge, Invoice, InvoicePdf, Payment
from charges.billing.queries.reports import vat_summary
from charges.supply.models import Read, SupplyPoint
from charges.supply.queries import search
from charges.tariffs import operations as tariffs
from charges.tariffs import storage
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import check_year, document_of, tariff_named
from charges.tariffs.queries.review import Review
from charges.tariffs.queries.shipped import mend_for, mendable
from portal.accounts.models import User, Wholesaler
from portal.core.money import to_pounds
from portal.jobs.models import Job
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import PASSWORD
from tests.fixtures.tariffs import released_document, shipped_document
from tests.upgrade import snapshot
from tests.upgrade.comparing import losses
from tests.upgrade.snapshot import api_client
from workorders.models import WorkOrder

pytestmark = [pytest.mark.xdist_group("upgrade"), pytest.mark.usefixtures("said")]

# In pence: rates 7.01 as corrected, 2.02 and 13.03; and 2.31, four hours at £57 and costs of £180.
SURVEY, NEW_METER, WEEKS_HIRE, QUOTATION = 13000, 11200, 3530, 70200 + 4 * 5700 + 18000
# The release showed these open requests at their first estimates, which left out a quotation, and an aborted visit
# (row 2.22) less a waiver. By the retailer's reference, in pence.
MENDED_ESTIMATES = {"QUOTED": QUOTATION, "REOPENED": 19800 + 12100 - 2100}

BOOKS = [
    "allocation",
    "charge",
    "chargebatch",
    "explanation",
    "invoice",
    "invoiceline",
    "invoicepdf",
    "payment",
    "vattotal",
]
TARIFF_PARTS = [
    f"tariffs_{name}" for name in ["tariffterms", "rate", "service", "rulegroup", "rule", "table", "example"]
]
PUBLISHED = "IN (SELECT id FROM tariffs_tariffyear WHERE status = 'published')"
# Each table, and which of its rows can never change.
GUARDED = {
    **{f"billing_{name}": "TRUE" for name in BOOKS},
    **dict.fromkeys(TARIFF_PARTS, f"tariff_year_id {PUBLISHED}"),
    "tariffs_tariffyear": f"id {PUBLISHED}",
    "tariffs_tariffchange": "TRUE",
    "accounts_auditentry": "TRUE",
}


def run(*command):
    output = io.StringIO()
    call_command(*command, stdout=output, stderr=io.StringIO())
    return output.getvalue()


def invoice(month):
    """The retailer, kind and net of each document that the command issues."""
    issued = map(json.loads, run("invoice", "--wholesaler", "affinity", "--month", month).splitlines())
    return [(each["retailer"], each["kind"], each["net"]) for each in issued]


def request(their_reference):
    return WorkOrder.objects.get(retailer_reference=their_reference)


def post(key, address, **body):
    response = api_client(key).post(f"/api/v1/{address}/", body, content_type="application/json")
    assert response.status_code < 300, response.json()


def is_refused(statement):
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)
            transaction.set_rollback(True)
    except IntegrityError as error:
        return "cannot be" in str(error)
    return False


def with_mended_estimates(said):
    if isinstance(said, list):
        return list(map(with_mended_estimates, said))
    if not isinstance(said, dict):
        return said
    pence = MENDED_ESTIMATES.get(said.get("retailer_reference"))
    mended = {"estimate_pence": pence, "estimate": f"{pence / 100:.2f}"} if pence else {}
    return {key: mended.get(key) or with_mended_estimates(value) for key, value in said.items()}


def test_every_row_keeps_every_value(said):
    filled = {label: rows for label, rows in said["rows"].items() if rows}
    now = {label: snapshot.rows_of(apps.get_model(label), rows[0]) for label, rows in filled.items()}

    assert losses(with_mended_estimates(filled), now) == []


@pytest.mark.parametrize("party", ["affinity", "brook"])
def test_an_api_key_gets_the_answers_that_it_got_before(said, party):
    client = api_client(said["keys"][party])
    answers = with_mended_estimates(said["api"][party])

    assert losses(answers, {each: snapshot.answer(client, each) for each in answers}) == []


def test_invoice_pdfs_and_attachments_are_the_same_to_the_byte(said):
    client = api_client(said["keys"]["affinity"])

    assert {address: snapshot.file_digest(client, address) for address in said["files"]} == said["files"]
    # A lost PDF is typeset again, which could hide the loss.
    assert {hashlib.sha256(pdf.file.read()).hexdigest() for pdf in InvoicePdf.objects.all()} < {*said["files"].values()}


def test_the_audit_trail_is_exported_with_the_same_words(said):
    assert losses(said["audit"], snapshot.audit_export()) == []


def test_pages_open_and_still_show_what_people_wrote(said):
    for email, shown in said["pages"].items():
        pages = dict(shown)
        client = snapshot.signed_in(email)
        # An estimate now says what a survey would add, where the release listed it as though it had been made.
        if texts := pages.get(unsurveyed := request("SUBMITTED").get_absolute_url()):
            pages[unsurveyed] = [text for text in texts if text != "The survey took a visit of its own."]

        assert {each: snapshot.shown_on_page(client, each, texts) for each, texts in pages.items()} == pages


def test_a_person_signs_in_with_the_same_password(settings):
    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    client = Client()

    client.post("/accounts/login/", {"login": snapshot.AUDITOR, "password": PASSWORD})

    assert client.get("/invoices/").status_code == 200


def test_each_tariff_years_rows_give_the_digest_that_it_had(said):
    digests = {row["id"]: row["digest"] for row in said["rows"]["tariffs.TariffYear"]}

    assert {year.pk: storage.digest_of(storage.rebuild(year)) for year in TariffYear.objects.all()} == digests


def test_each_released_file_gives_the_digest_that_it_had(said):
    loaded = {
        (row["code"], row["year"], row["digest"]) for row in said["rows"]["tariffs.TariffYear"] if row["file_digest"]
    }
    documents = [released_document(f"{code}/{year}") for code, year, _ in loaded]

    assert loaded <= {(document.code, document.year, storage.digest_of(document)) for document in documents}


@pytest.mark.parametrize(("table", "rows"), GUARDED.items(), ids=GUARDED)
def test_the_database_still_refuses_to_change_or_delete(table, rows):
    key = "invoice_id" if table == "billing_invoicepdf" else "id"

    assert is_refused(f"UPDATE {table} SET {key} = {key} WHERE {rows}")
    assert is_refused(f"DELETE FROM {table} WHERE {rows}")


@pytest.mark.parametrize("table", TARIFF_PARTS)
def test_the_database_still_refuses_to_add_to_a_published_tariff(table):
    assert is_refused(f"INSERT INTO {table} SELECT * FROM {table} WHERE {GUARDED[table]}")


@pytest.mark.postgres
def test_the_database_still_refuses_to_empty_the_books():
    # CASCADE reaches other tables, whose guards would hide a missing one.
    with connection.cursor() as cursor:
        cursor.execute("SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname ~ '_no_truncate$'")
        assert {table for (table,) in cursor.fetchall()} >= {f"billing_{name}" for name in BOOKS}
    assert is_refused("TRUNCATE billing_charge CASCADE")


def test_loading_charging_and_invoicing_again_bills_nothing_twice(said):
    years = TariffYear.objects.filter(code__in=[row["code"] for row in said["rows"]["tariffs.TariffYear"]])
    before = years.count(), Charge.objects.count()

    run("load_tariffs")
    for month in ("2022-06", "2022-07"):
        run("charge", "--wholesaler", "affinity", "--month", month)
        assert invoice(month) == []

    assert (years.count(), Charge.objects.exclude(batch=request("UNPRICED").batch).count()) == before
    assert "in order" in run("check_books")


def test_the_books_are_in_order(said):
    *notes, verdict = run("check_books").splitlines()
    assert verdict == f"The books are in order. Documents checked: {len(said['rows']['billing.Invoice'])}."
    waiting = ("finance has not chosen", "it is held", "it is held", "it was reopened", "it is waiting to be priced")
    assert all(note.startswith("Note: ") and why in note for note, why in zip(notes, waiting, strict=True))


def test_vat_stays_in_the_month_that_the_release_reported_it_and_that_month_can_be_closed(said):
    wholesaler = Wholesaler.objects.get(code="affinity")
    filed = Counter()
    for row in said["rows"]["billing.Invoice"]:
        if row["wholesaler_id"] == wholesaler.pk:
            filed[date.fromisoformat(row["month"])] += row["vat_pence"]

    for month in sorted(filed)[:2]:
        post(said["keys"]["affinity"], "closed-months", month=f"{month:%Y-%m}")

    assert Invoice.objects.filter(vat_reported_on="2022-06-30", accounted_on__month=7).exists()
    assert {month: sum(row.vat_pence for row in vat_summary(wholesaler, month, month)) for month in filed} == filed
    assert "in order" in run("check_books")


def test_the_queued_jobs_run(said, webhook_posts, mailoutbox):
    assert Job.objects.unfinished().exists()

    run_jobs()

    assert set(Job.objects.values_list("state", flat=True)) == {"done"}
    assert request("UNPRICED").net_pence == SURVEY + NEW_METER
    assert not Invoice.objects.filter(pdf=None).exists()
    assert len(webhook_posts) >= len(said["rows"]["jobs.Delivery"]) > 0
    assert any(message.attachments for message in mailoutbox)


def test_a_call_that_is_sent_again_gets_its_first_answer_and_does_nothing(said):
    response = Client().post(**said["call"]["sent"])

    assert losses(said["call"]["answer"], response.json()) == []
    assert Payment.objects.count() == len(said["rows"]["billing.Payment"])


def test_a_file_that_was_checked_can_be_imported(said):
    (upload,) = said["rows"]["files.Upload"]

    post(said["keys"]["affinity"], f"uploads/{upload['id']}/import")
    run_jobs()

    assert Read.objects.get(day="2022-08-08").value == 40950


def test_a_change_of_tariff_can_be_undone(said):
    rebanded = request("REBANDED")

    def band():
        return rebanded.supply_point.periods.latest("starts").services["metered-water"]["band"]

    assert band() == "3-50"
    post(said["keys"]["brook"], f"requests/{rebanded.reference}/disagree", text="The wrong site.")
    post(said["keys"]["affinity"], f"requests/{rebanded.reference}/complete", facts={"finding": "not_upheld"})
    assert band() == "0-3"


def test_open_requests_are_finished_and_each_is_invoiced_once(said, time_machine):
    desk, retailer = said["keys"]["affinity"], said["keys"]["brook"]
    submitted, quoted, reopened = (request(each).reference for each in ("SUBMITTED", "QUOTED", "REOPENED"))

    post(desk, f"requests/{submitted}/accept")
    post(retailer, f"requests/{quoted}/accept-quotation")
    for reference in (submitted, quoted):
        post(desk, f"requests/{reference}/complete", facts={"new_meter_serial": reference, "new_meter_digits": 5})
    post(desk, f"requests/{reopened}/complete")
    time_machine.move_to("2022-09-07 10:00 +0100")
    issued = invoice("2022-08")

    # The reopened request was invoiced in July, and adds nothing.
    pence = NEW_METER + QUOTATION + (SURVEY + NEW_METER) + 4 * WEEKS_HIRE
    assert issued == [("brook", "non-primary", str(to_pounds(pence)))]
    assert invoice("2022-08") == []
    assert "in order" in run("check_books")


def test_every_stored_supply_point_is_found_by_its_name_and_address():
    points = SupplyPoint.objects.select_related("premises")
    assert points
    assert [each for each in points if each not in search(points, f"{each.premises} {each.premises.address}")] == []


def take_the_mend(year):
    act = {"actor": User.objects.earliest("id"), "now": timezone.now()}
    draft = tariffs.start_mend(year=year, **act)
    tariffs.confirm_examples(year=draft, positions=range(draft.examples.count()), seen=draft.digest, **act)
    draft.refresh_from_db()
    assert check_year(draft).errors == []
    confirmed = [concern.key for concern in Review(draft, timezone.localdate()).concerns]
    return tariffs.publish_year(year=draft, seen=tariffs.seal_of(draft), confirmed=confirmed, **act)


def test_each_mended_year_is_offered_and_taking_it_keeps_the_sites_own_correction(settings):
    settings.SLUICE_TARIFF_SECOND_APPROVER = False
    versions = TariffYear.objects.count()
    call_command("load_tariffs", stdout=(out := io.StringIO()))
    offered = list(mendable(TariffYear.objects.all()))
    assert out.getvalue().count("has since been mended") == len(offered)
    assert {year.code for year in offered} >= {"affinity", "affinity-nav", "thames"}
    assert TariffYear.objects.count() == versions

    for year in offered:
        mend = mend_for(year)
        assert mend.base.is_correction or storage.digest_of(mend.document) == storage.digest_of(
            shipped_document(year.key)
        )

    mended = take_the_mend(tariff_named("affinity/2022-23"))
    run_jobs()

    assert mended.rates.get(ref="7.01").amount == to_pounds(SURVEY)
    assert document_of(mended).terms == shipped_document(mended.key).terms
    assert mend_for(mended) is None
    call_command("check_books")
