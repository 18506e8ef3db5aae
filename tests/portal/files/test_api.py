from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from portal.accounts.models import AuditEntry, Retailer
from portal.files.importers import Parties
from portal.files.models import Upload
from portal.jobs.operations import run_pending
from tests.fixtures.files import as_csv, sample_rows
from tests.fixtures.parties import api_for, client_for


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


def test_one_idempotency_key_imports_once_and_at_once(transactional_db, wholesaler_admin):
    upload = send(wholesaler_admin, sample_rows("parties"), **{"Idempotency-Key": "a"}).json()
    route, api = f"/api/v1/uploads/{upload['id']}/import/", api_for(wholesaler_admin)

    first, again = (api.post(route, {}, headers={"Idempotency-Key": "b"}) for _ in range(2))

    assert (upload["state"], first.json()["state"], first.json()["saved_count"]) == ("checked", "saved", 2)
    assert (again.json(), again["Idempotent-Replayed"]) == (first.json(), "true")
    assert AuditEntry.objects.filter(action="file.imported").count() == 1


@pytest.mark.parametrize("headers", [{}, {"Idempotency-Key": "a"}], ids=["no key", "key"])
@pytest.mark.parametrize("step", ["check", "save"])
def test_an_importers_unexpected_error_is_shown_on_its_upload(
    transactional_db, wholesaler_admin, monkeypatch, step, headers
):
    def break_the_transaction(importer, rows):
        Retailer.objects.create(code=None)

    monkeypatch.setattr(Parties, step, break_the_transaction)
    api = api_for(wholesaler_admin)

    answer = send(wholesaler_admin, sample_rows("parties"), **(headers if step == "check" else {}))
    route = f"/api/v1/uploads/{answer.json()['id']}/"
    if step == "save":
        answer = api.post(f"{route}import/", {}, headers=headers)
    run_pending(now=timezone.now() + timedelta(hours=1))

    upload = api.get(route).json()
    assert "IntegrityError" in answer.json()["failure"]
    assert (upload["state"], upload["saved_count"]) == ("failed", 0)
    assert upload["failure"] in client_for(wholesaler_admin).get(Upload.objects.get().get_absolute_url()).text
