import pytest
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import Retailer
from portal.accounts.roles import Role
from portal.core.errors import RefusalError
from portal.files.importers import Parties
from portal.files.models import Upload
from portal.files.operations import receive_upload
from portal.files.reading import read_sheet
from tests.fixtures.files import as_csv
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import client_for, make_party, make_user

HEADER = ["kind", "code", "name", "address", "postcode", "email"]


def retailers(count):
    return [["retailer", f"r{n}", f"Retailer {n}", "1 Way", "ZZ1 1ZZ", f"r{n}@example.com"] for n in range(count)]


@pytest.fixture
def admin(wholesaler_admin):
    return client_for(wholesaler_admin)


def send(client, rows):
    file = SimpleUploadedFile("parties.csv", as_csv([HEADER, *rows]))
    return client.post(reverse("files:upload", args=["parties"]), {"file": file}, follow=True)


def confirm(client, **data):
    return client.post(reverse("files:confirm", args=[Upload.objects.first().pk]), data, follow=True)


def test_nothing_is_saved_until_the_preview_is_confirmed_and_then_only_once(admin):
    assert "Import 3 rows" in send(admin, retailers(3)).text
    assert not Retailer.objects.exists()
    confirm(admin)
    assert "3 rows were imported" in confirm(admin).text
    assert "nothing new in this file" in send(admin, retailers(3)).text
    assert Retailer.objects.count() == 3


def test_a_file_with_errors_is_imported_only_by_asking_for_the_good_rows(admin):
    rows = retailers(3)
    rows[1][-1] = "<b>nobody</b>"
    assert "“&lt;b&gt;nobody&lt;/b&gt;” is not an email address" in send(admin, rows).text
    confirm(admin)
    assert not Retailer.objects.exists()
    confirm(admin, good_rows_only="")
    assert {retailer.code for retailer in Retailer.objects.all()} == {"r0", "r2"}
    assert b"Error,3,email" in admin.get(reverse("files:problems", args=[Upload.objects.get().pk])).getvalue()


def test_a_row_that_goes_wrong_after_the_preview_stops_the_import(admin):
    send(admin, retailers(2))
    make_party(Retailer, "r1", "Someone else")
    assert "nothing has been saved" in confirm(admin).text
    assert not Retailer.objects.filter(code="r0").exists()


@pytest.mark.parametrize("rows_per_transaction", [None, 70])
def test_a_large_file_is_checked_and_imported_in_the_background(admin, monkeypatch, rows_per_transaction):
    monkeypatch.setattr(Parties, "rows_per_transaction", rows_per_transaction)
    assert "<progress" in send(admin, retailers(300)).text
    run_jobs()
    assert "<progress" in confirm(admin).text
    run_jobs()
    assert (Upload.objects.get().state, Upload.objects.get().saved_count, Retailer.objects.count()) == (
        "saved",
        300,
        300,
    )


def test_staff_cannot_change_another_wholesaler_by_file(admin, other_wholesaler):
    page = send(admin, [["wholesaler", other_wholesaler.code, "Mine now", "1 Way", "ZZ1 1ZZ", "a@example.com"]])
    assert "only your own wholesaler" in page.text


def test_an_upload_is_hidden_from_other_parties_and_from_roles_that_cannot_send_it(admin, other_wholesaler, desk_user):
    send(admin, retailers(1))
    for user in (make_user(other_wholesaler, Role.ADMIN), desk_user):
        assert client_for(user).get(Upload.objects.get().get_absolute_url()).status_code == 404
    assert client_for(desk_user).get(reverse("files:upload", args=["parties"])).status_code == 403


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_a_template_has_the_headings_that_the_importer_reads(admin, form):
    content = admin.get(reverse("files:template", args=["parties"]), {"as": form}).getvalue()
    sheet = read_sheet(content, Parties.columns)
    assert (sheet.columns, sheet.rows, sheet.errors) == (list(Parties.columns), [], [])


@pytest.mark.parametrize(
    ("sent", "kept"), [("June list.csv", "June list.csv"), ('exports/"June".csv', "June.csv"), (None, "file")]
)
def test_an_upload_keeps_the_name_of_its_file_without_folders_or_quotation_marks(wholesaler_admin, sent, kept):
    file = ContentFile(as_csv([HEADER, *retailers(1)]), name=sent)
    assert receive_upload(kind="parties", file=file, actor=wholesaler_admin, now=timezone.now()).name == kept


def test_a_role_that_cannot_import_a_kind_of_file_leaves_no_upload(retailer_user):
    file = ContentFile(as_csv([HEADER, *retailers(1)]), name="parties.csv")
    with pytest.raises(RefusalError, match="cannot import this kind"):
        receive_upload(kind="parties", file=file, actor=retailer_user, now=timezone.now())
    assert not Upload.objects.exists()
