import re
from datetime import timedelta

import pytest
import time_machine
from django.core import mail
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.test import Client
from django.utils import timezone

from portal.accounts import audit
from portal.accounts.models import AuditEntry, Retailer, User, Wholesaler
from portal.accounts.operations import password_link, update_person
from portal.accounts.roles import Role
from portal.core.errors import RefusalError
from portal.jobs.models import Job
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import client_for, make_user
from tests.threads import together

NEW_PASSWORD = "correct horse battery"
DETAILS = {"name": "Mere Retail", "address": "2 Way", "postcode": "ZZ2 2ZZ", "email": "bills@example.com"}
FIRST_ADMIN = {"admin_name": "Their Admin", "admin_email": "Admin@Mere.example"}


def emailed_link():
    run_jobs()
    return re.search(r"/accounts/\S+", mail.outbox[-1].body)[0]


def choose_password(link, password=NEW_PASSWORD):
    client = Client()
    form = client.get(link, follow=True)
    return client.post(form.request["PATH_INFO"], {"password1": password, "password2": password}, follow=True)


def test_an_invited_person_chooses_a_password_with_a_link_that_works_once(wholesaler_admin):
    data = {"name": "Siân O'Neill", "email": "Sian@Example.com", "roles": ["finance"]}
    client_for(wholesaler_admin).post("/people/invite/", data)
    link = emailed_link()

    assert "too short" in choose_password(link, "short").text
    person = choose_password(link).wsgi_request.user

    assert (person.email, person.wholesaler, person.roles) == ("sian@example.com", wholesaler_admin.party, ["finance"])
    assert "Hello Siân O'Neill" in mail.outbox[0].body
    assert "no longer works" in Client().get(link, follow=True).text
    assert link not in str(list(Job.objects.values()))


def test_a_link_expires_after_three_days(desk_user):
    link = password_link(desk_user)

    with time_machine.travel(timezone.now() + timedelta(days=3, hours=2)):
        assert "no longer works" in Client().get(link, follow=True).text


def test_a_forgotten_password_is_reset_without_saying_who_has_an_account(desk_user, client):
    answers = [client.post("/accounts/password/reset/", {"email": each}) for each in ("x@example.com", desk_user.email)]
    choose_password(emailed_link())

    assert answers[0].url == answers[1].url
    assert [message.to for message in mail.outbox] == [[desk_user.email]]
    assert User.objects.get(pk=desk_user.pk).check_password(NEW_PASSWORD)


def test_an_address_already_in_use_is_refused_whatever_its_case(retailer_admin, desk_user):
    data = {"name": "Again", "email": desk_user.email.upper(), "roles": ["retailer"]}

    assert "already has that email" in client_for(retailer_admin).post("/people/invite/", data).text


def test_a_retailers_admin_cannot_make_staff(retailer_admin):
    client_for(retailer_admin).post("/people/invite/", {"name": "X", "email": "x@example.com", "roles": ["finance"]})

    assert User.objects.count() == 1


def test_removing_access_ends_the_persons_session_and_is_audited(wholesaler_admin, finance_user):
    leaver = client_for(finance_user)

    client_for(wholesaler_admin).post(f"/people/{finance_user.pk}/", {"name": finance_user.name, "roles": ["finance"]})

    assert leaver.get("/audit/").url.startswith("/accounts/login/")
    assert AuditEntry.objects.get().summary == f"Changed {finance_user.email}: access removed."


def test_two_admins_cannot_remove_each_other_and_leave_none(transactional_db, wholesaler):
    def remover(person):
        def remove():
            try:
                update_person(person=person, name="X", roles=["desk"], is_active=True, actor=None, now=timezone.now())
            except RefusalError as refusal:
                return "no admin" in refusal.message
            return False

        return remove

    refused = together(*(remover(make_user(wholesaler, Role.ADMIN, name=name)) for name in ("one", "two")))

    assert sorted(refused) == [False, True]
    assert User.objects.with_role(Role.ADMIN).count() == 1


def test_a_wholesalers_admin_adds_a_retailer_with_its_first_admin(wholesaler_admin):
    client_for(wholesaler_admin).post("/retailers/new/", {"code": "Mere", **DETAILS, **FIRST_ADMIN})

    admin = choose_password(emailed_link()).wsgi_request.user

    assert (admin.retailer.code, admin.roles) == ("mere", ["retailer_admin"])


def test_a_retailer_is_not_half_added_when_its_admin_is_refused(wholesaler_admin):
    data = {"code": "mere", **DETAILS, **FIRST_ADMIN, "admin_email": wholesaler_admin.email}

    assert "already has that email" in client_for(wholesaler_admin).post("/retailers/new/", data).text
    assert not Retailer.objects.exists()


def test_a_second_invitation_cancels_one_sent_to_the_wrong_address(wholesaler_admin, retailer):
    admin, address = client_for(wholesaler_admin), f"/retailers/{retailer.pk}/invite/"
    admin.post(address, FIRST_ADMIN | {"admin_email": "wrong@example.com"})
    wrong_link = emailed_link()
    admin.post(address, FIRST_ADMIN)

    assert not choose_password(wrong_link).wsgi_request.user.is_authenticated
    assert choose_password(emailed_link()).wsgi_request.user.email == "admin@mere.example"


def test_a_wholesaler_cannot_put_someone_into_a_retailer_that_has_joined(wholesaler_admin, retailer_user):
    client_for(retailer_user)

    page = client_for(wholesaler_admin).post(f"/retailers/{retailer_user.retailer_id}/invite/", FIRST_ADMIN)

    assert "manages its own people" in page.text


def test_nor_into_one_that_deals_with_another_wholesaler(wholesaler_admin, other_wholesaler, retailer):
    now = timezone.now()
    Job.objects.create(task="any", wholesaler=other_wholesaler, retailer=retailer, created_at=now, run_at=now)

    page = client_for(wholesaler_admin).post(f"/retailers/{retailer.pk}/invite/", FIRST_ADMIN)

    assert "the operator must invite" in page.text
    assert not retailer.users.exists()


def test_an_admin_changes_their_organisations_details(wholesaler_admin):
    client_for(wholesaler_admin).post("/organisation/", DETAILS)

    assert Wholesaler.objects.get().address == "2 Way"
    assert "postcode from “ZZ1 1ZZ” to “ZZ2 2ZZ”" in AuditEntry.objects.get().summary


def test_only_the_first_admin_set_up_is_the_operator(wholesaler, other_wholesaler):
    for party in (wholesaler, other_wholesaler):
        call_command("setup", wholesaler=party.code, admin_name=party.code, admin_email=f"{party.code}@admin.example")

    assert [user.is_superuser for user in User.objects.order_by("pk")] == [True, False]


def test_setting_up_a_wholesaler_without_its_details_names_them_and_saves_nothing(db):
    with pytest.raises(CommandError, match="postcode"):
        call_command("setup", wholesaler="vale", name="Vale", admin_name="A", admin_email="a@example.com")

    assert not Wholesaler.objects.exists()


def test_the_operator_invites_anyone_from_the_admin_which_a_tariff_admin_cannot_open(retailer, tariff_admin):
    operator = client_for(User.objects.create_superuser("operator@example.com", name="Operator"))
    data = {"name": "N", "email": "N@example.com", "retailer": retailer.pk, "is_active": "on"}

    assert "their side of the market" in operator.post("/admin/accounts/user/add/", data | {"roles": ["desk"]}).text
    operator.post("/admin/accounts/user/add/", data | {"roles": ["retailer_admin"]})

    assert choose_password(emailed_link()).wsgi_request.user.retailer == retailer
    for model in ("accounts/user", "accounts/retailer", "accounts/auditentry", "jobs/job"):
        assert operator.get(f"/admin/{model}/").status_code == 200
        assert client_for(tariff_admin).get(f"/admin/{model}/").status_code == 403


@pytest.mark.postgres
def test_colleagues_go_on_working_while_a_person_is_being_changed(transactional_db, desk_user, finance_user):
    def work():
        with connection.cursor() as cursor:
            cursor.execute("SET lock_timeout = '2s'")
        audit.record("user.invited", "Invited somebody.", about=finance_user, actor=finance_user, now=timezone.now())

    with transaction.atomic():
        update_person(person=desk_user, name="X", roles=["desk"], is_active=True, actor=None, now=timezone.now())
        together(work)

    assert AuditEntry.objects.filter(actor=finance_user).count() == 1
