"""Primary charges, through to the invoice."""

import json
from datetime import date
from io import StringIO

from django.core.management import call_command

from charges.billing.models import Charge, Invoice
from charges.supply import operations, queries
from charges.supply.charge_source import PrimaryCharges
from tests.charges.supply.helpers import BY, june, lines
from tests.fixtures.billing import credit
from tests.fixtures.files import SAMPLES
from tests.fixtures.supply import read_meter, run_month
from tests.fixtures.tariffs import publish_correction

FIELDS = ("retailer", "kind", "net", "vat", "gross")


def manage(*arguments):
    call_command(*arguments, stdout=(printed := StringIO()), stderr=StringIO())
    return printed.getvalue()


def for_month(command, month="2022-06"):
    return manage(command, "--wholesaler", "affinity", "--month", month)


def invoiced(month="2022-06"):
    return sorted([json.loads(line)[name] for name in FIELDS] for line in for_month("invoice", month).splitlines())


def test_the_samples_month_gives_the_four_expected_invoices(affinity_year):
    for kind in ("parties", "supply-points", "reads", "completed-work"):
        manage("import_file", kind, str(SAMPLES / f"{kind}.csv"))
    expected = map(json.loads, (SAMPLES / "expected-invoices.jsonl").read_text().splitlines())

    assert "8 supply points worked out" in for_month("charge")

    assert invoiced() == sorted([invoice[name] for name in FIELDS] for invoice in expected)
    assert "nothing new to charge" in for_month("charge")
    assert invoiced() == []
    manage("check_books")


def test_a_corrected_read_leaves_the_invoice_standing_and_earns_one_credit(
    wholesaler, affinity_year, volume_ref, metered_point
):
    publish_correction(affinity_year, {volume_ref: "2"})
    read_meter(metered_point, {"2022-06-01": 0, "2022-07-01": 100})
    run_month(wholesaler)
    invoiced()
    invoice = Invoice.objects.values().get()

    read_meter(metered_point, {"2022-07-01": 80})
    run_month(wholesaler)
    run_month(wholesaler)

    assert lines(batch__invoice=None) == [(1, 30, -20, "-40.00")]
    assert invoiced("2022-07") == [["brook", "primary", "-40.00", "-8.00", "-48.00"]]
    assert Invoice.objects.values().get(pk=invoice["id"]) == invoice
    manage("check_books")


def test_a_change_of_tariff_backdated_into_an_invoiced_month_earns_the_right_credit(
    wholesaler, affinity_year, metered_point
):
    read_meter(metered_point, {"2022-06-01": 0, "2022-07-01": 3000})
    run_month(wholesaler)
    invoiced()

    queries.check_backdating(metered_point, day=june(11), applied_on=date(2022, 7, 20), has_evidence=True)
    operations.change_tariff(supply_point=metered_point, day=june(11), facts={"band": "3-50"}, **BY)

    # Twenty days' 2,000 m³ at £0.9279 in place of £0.9957. No worker has run: invoicing prices what is waiting.
    assert invoiced("2022-07") == [["brook", "primary", "-135.60", "-27.12", "-162.72"]]
    manage("check_books")


def test_a_line_is_traced_to_its_reads(wholesaler, affinity_year, metered_point, finance_user):
    read_meter(metered_point, {"2022-04-01": 0, "2022-05-20": 49, "2022-06-10": 70})
    run_month(wholesaler)

    origin = PrimaryCharges().origin(charge=Charge.objects.get(days=None), user=finance_user)

    assert [row[1:] for row in origin.evidence[0].rows] == [
        ["20 May 2022", "49", ""],
        ["10 June 2022", "70", ""],
        ["From 10 June 2022", "", "Estimated"],
    ]
    assert ("Region", "Central") in origin.facts


def test_a_month_credited_by_hand_is_not_given_back_again_by_a_corrected_read(
    wholesaler, affinity_year, volume_ref, metered_point
):
    publish_correction(affinity_year, {volume_ref: "2"})
    read_meter(metered_point, {"2022-06-01": 0, "2022-07-01": 100})
    run_month(wholesaler)
    invoiced()
    credit(Invoice.objects.get())

    read_meter(metered_point, {"2022-07-01": 80})
    run_month(wholesaler)

    assert invoiced("2022-07") == []
    manage("check_books")


def test_an_invoices_page_names_each_lines_rate(
    wholesaler, affinity_year, volume_ref, metered_point, client, finance_user
):
    read_meter(metered_point, {"2022-06-01": 0, "2022-07-01": 100})
    run_month(wholesaler)
    invoiced()
    client.force_login(finance_user)

    assert f"Rate {volume_ref}." in client.get(Invoice.objects.get().get_absolute_url()).text
