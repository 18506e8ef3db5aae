import pytest
from django.core.management import CommandError, call_command

from portal.accounts.models import AuditEntry, Retailer, User, Wholesaler
from tests.fixtures.files import as_csv
from tests.fixtures.parties import client_for

DETAILS = {
    "name": "Affinity Water Limited",
    "address": "1 Example Way, Sampleton",
    "postcode": "al109ez",
    "vat_number": "GB111111111",
    "email": "affinity@example.com",
}


@pytest.fixture
def operator(db):
    return client_for(User.objects.create_superuser("operator@example.com", name="Operator"))


@pytest.fixture(params=["page", "file", "setup", "admin"])
def change(request, wholesaler, wholesaler_admin, operator, tmp_path, capsys):
    """Changes the wholesaler's details by one of the four ways, and returns what was said."""

    def command(*args, **options):
        try:
            call_command(*args, **options)
        except CommandError as error:
            return f"{error} {capsys.readouterr().err}"

    def by_file(details):
        (tmp_path / "parties.csv").write_bytes(
            as_csv([["kind", "code", *details], ["wholesaler", "affinity", *details.values()]])
        )
        return command("import_file", "parties", tmp_path / "parties.csv")

    return {
        "page": lambda details: client_for(wholesaler_admin).post("/organisation/", details).text,
        "file": by_file,
        "setup": lambda details: command(
            "setup", wholesaler="Affinity", admin_name="A", admin_email="a@example.com", **details
        ),
        "admin": lambda details: operator.post(f"/admin/accounts/wholesaler/{wholesaler.pk}/change/", details).text,
    }[request.param]


def test_a_change_to_a_party_is_audited_with_its_old_and_new_values(change, wholesaler):
    change(DETAILS)

    entry = AuditEntry.objects.get(action="party.changed", wholesaler=wholesaler)
    assert entry.detail.changes == [
        {"field": "name", "old": "Affinity Water (specimen)", "new": "Affinity Water Limited"},
        {"field": "postcode", "old": "ZZ1 1ZZ", "new": "AL10 9EZ"},
        {"field": "VAT number", "old": "GB999999973", "new": "GB111111111"},
    ]
    assert Wholesaler.objects.get().postcode == "AL10 9EZ"


def test_a_bad_postcode_is_refused_in_the_same_words_and_nothing_changes(change):
    said = change(DETAILS | {"postcode": "AL10 9EZ HERTS"})

    assert "“AL10 9EZ HERTS” is longer than 10 characters." in said
    assert Wholesaler.objects.get().name == "Affinity Water (specimen)"


def test_the_operator_adds_a_party_once_under_a_code_that_files_can_find(operator):
    answers = [operator.post("/admin/accounts/retailer/add/", DETAILS | {"code": code}) for code in ("Mere", "MERE")]

    assert "already exists" in answers[1].text
    assert Retailer.objects.get().code == "mere"
    assert {"field": "postcode", "old": None, "new": "AL10 9EZ"} in AuditEntry.objects.get(
        action="retailer.added"
    ).detail.changes


def test_the_operators_change_to_a_person_is_audited_with_its_old_and_new_values(operator, desk_user):
    data = {"name": desk_user.name, "email": "new@example.com", "wholesaler": desk_user.wholesaler_id}

    operator.post(
        f"/admin/accounts/user/{desk_user.pk}/change/",
        data | {"roles": ["finance"], "is_active": "on", "is_superuser": "on"},
    )

    assert AuditEntry.objects.visible_to(desk_user).get().summary == (
        "Changed affinity.desk@example.com: email from “affinity.desk@example.com” to “new@example.com”; "
        "roles from “Desk” to “Finance”; operator from “no” to “yes”."
    )
