from django.core.files.uploadedfile import SimpleUploadedFile

from portal.accounts.models import Retailer
from portal.files.models import Upload
from tests.fixtures.files import as_csv, sample_rows
from tests.fixtures.parties import api_for


def send(user, rows, **headers):
    body = {"kind": "parties", "file": SimpleUploadedFile("parties.csv", as_csv(rows))}
    return api_for(user).post("/api/v1/uploads/", body, format="multipart", headers=headers)


def test_a_file_is_checked_and_its_good_rows_imported(wholesaler_admin):
    rows = sample_rows("parties")
    rows[3][-1] = ""
    upload = send(wholesaler_admin, rows).json()
    assert upload["report"]["row_errors"] == [{"row": 4, "column": "email", "message": "This cannot be blank."}]
    assert [row["verdict"] for row in upload["report"]["rows"]] == ["unchanged", "good", "error"]
    route, api = f"/api/v1/uploads/{upload['id']}/import/", api_for(wholesaler_admin)
    assert api.post(route, {}).json()["error"]["code"] == "refused"
    assert api.post(route, {"good_rows_only": True}).json()["state"] == "saved"
    assert Retailer.objects.get().code == "brook"


def test_one_idempotency_key_makes_one_upload(wholesaler_admin):
    answers = [send(wholesaler_admin, sample_rows("parties"), **{"Idempotency-Key": "a"}).json() for _ in range(2)]
    assert answers[0] == answers[1]
    assert Upload.objects.count() == 1


def test_a_retailer_cannot_send_a_staff_file(retailer_user):
    assert "kind" in send(retailer_user, sample_rows("parties")).json()["error"]["fields"]
    assert not Upload.objects.exists()
