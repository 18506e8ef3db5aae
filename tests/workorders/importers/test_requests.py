import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from portal.files.importing import check_file
from portal.files.models import Upload
from tests.fixtures.desk import text_of
from tests.fixtures.files import as_csv
from tests.fixtures.parties import client_for
from tests.fixtures.supply import UNMEASURED, make_supply_point
from workorders.importers import Requests
from workorders.models import Channel, WorkOrder

pytestmark = pytest.mark.usefixtures("june_2022")

HEADER = ["reference", "spid", "service", "meter_size_mm", "meter_type", "fitting"]


def b1(point, reference="BR-1"):
    return [reference, point.spid, "B1", "15", "inline", "existing_box"]


def upload(client, rows):
    file = SimpleUploadedFile("requests.csv", as_csv([HEADER, *rows]))
    preview = client.post(reverse("files:upload", args=["requests"]), {"file": file}, follow=True)
    client.post(reverse("files:confirm", args=[Upload.objects.first().pk]))
    return preview.text


def check(user, rows, header=HEADER):
    return check_file(importer=Requests(actor=user, now=timezone.now()), content=as_csv([header, *rows]))


def test_ten_rows_with_two_bad_save_nothing_then_ten_requests_and_not_twenty(wholesaler, retailer, retailer_user):
    client = client_for(retailer_user)
    rows = [b1(make_supply_point(wholesaler, retailer, UNMEASURED), f"BR-{n}") for n in range(10)]
    faulty = [row.copy() for row in rows]
    faulty[2][3], faulty[7][1] = "fifteen", "3999001003W15"
    preview = upload(client, faulty)
    assert "“fifteen” is not a number" in preview
    assert "There is no supply point 3999001003W15" in preview
    assert not WorkOrder.objects.exists()
    assert "£1,120.00" in upload(client, rows)
    upload(client, rows)
    assert list(WorkOrder.objects.values_list("channel", "raised_by")) == [(Channel.FILE, retailer_user.pk)] * 10


def test_the_preview_gives_the_range_of_prices_where_the_finding_decides(metered_point, retailer_user):
    (row,) = check(retailer_user, [["BR-1", metered_point.spid, "B3", "", "inline", ""]]).rows
    assert (row.errors, row.price_pence) == ((), 33900)
    assert row.note.startswith("£0.00 to £339.00. By what is found: £339.00 if the meter is accurate;")


def test_a_file_can_say_how_to_get_in_and_where_to_email_the_customer(unmeasured_point, retailer_user):
    header, more = [*HEADER, "Access", "Customer's email"], ["Side gate, code 0412", "site@example.com"]
    (row,) = check(retailer_user, [[*b1(unmeasured_point), *more]], header).rows
    assert [row.found.particulars[name] for name in ("access_notes", "customer_email")] == more


def test_a_row_is_held_to_its_processs_own_checks(metered_point, school_point, retailer_user):
    header = ["reference", "spid", "service", "premises_use", "notice_served_on"]
    rows = [["A", metered_point.spid, "B1"], ["B", school_point.spid, "I1", "school", "01/05/2022"]]
    assert [bool(row.errors) for row in check(retailer_user, rows, header).rows] == [True, True]


def test_likely_duplicates_are_pointed_out(submitted_request, retailer_user):
    point = submitted_request.supply_point
    warnings = [each.message for each in check(retailer_user, [b1(point, "A"), b1(point, "B")]).all_warnings()]
    assert warnings == [
        f"This may be a duplicate of {what}." for what in (submitted_request, submitted_request, "row 2")
    ]


def test_another_retailers_spid_reads_as_unknown(unmeasured_point, other_retailer_user):
    (error,) = check(other_retailer_user, [b1(unmeasured_point)]).all_errors()
    assert error.message == f"There is no supply point {unmeasured_point.spid}."


def test_each_process_that_a_retailer_may_raise_has_a_template_with_its_own_questions(retailer_user):
    def template(name):
        return client_for(retailer_user).get(reverse("files:template", args=["requests"]), {"name": name, "as": "csv"})

    assert "notice_served_on" in text_of(template("requests-I1"))
    assert "notice_served_on" not in text_of(template("requests-B1"))
    assert template("requests-H4").status_code == 404
