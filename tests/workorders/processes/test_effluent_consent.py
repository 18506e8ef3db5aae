"""Thames's G2. Its table C.2-48 charges £170 for an application, and £139 for each sample."""

import pytest
from django.urls import reverse
from django.utils import timezone

from portal.accounts.roles import Role
from portal.core.errors import RefusalError
from portal.files.importing import check_file
from tests.fixtures.files import as_csv
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for, make_user
from tests.fixtures.requests import ACCESS, accepted, complete, london
from tests.fixtures.supply import make_supply_point
from workorders import operations
from workorders.importers import CompletedWork, Requests
from workorders.models import WorkOrder
from workorders.moves import Move

JUNE = london("2020-06-10 09:00")
ANSWERS = {"consent_type": "short_term", "consent_trade": "Laundry", "consent_daily_m3": "12.5"}
ISSUED = {"consent_decision": "issued", "consent_number": "TE-0042", "consent_issued_on": "2020-06-10"}


@pytest.fixture
def point(thames_year, retailer, time_machine):
    time_machine.move_to(JUNE)
    return make_supply_point(thames_year.wholesaler, retailer, {"metered-wastewater": {"band": "0-100"}})


@pytest.fixture
def desk(point):
    return make_user(point.wholesaler, Role.DESK)


def outcome_of(order):
    run_jobs()
    order.refresh_from_db()
    return order.events.get(move=Move.COMPLETE).summary, order.net_pence


def test_pages_require_the_answers_and_the_decision(point, retailer_user, desk):
    url = reverse("workorders:new", args=[point.spid, "G2"])
    assert set(client_for(retailer_user).post(url, ACCESS).context["form"].errors) == set(ANSWERS)
    client_for(retailer_user).post(url, ANSWERS | ACCESS)
    order = operations.accept_request(order=WorkOrder.objects.get(), actor=desk, now=JUNE)
    assert "Short-term consent" in client_for(desk).get(order.get_absolute_url()).text

    url = reverse("workorders:complete", args=[order.reference])
    assert set(client_for(desk).post(url, {}).context["form"].errors) == {"consent_decision"}
    assert set(client_for(desk).post(url, ISSUED).context["form"].errors) == {"consent_expires_on"}
    client_for(desk).post(url, ISSUED | {"consent_expires_on": "2020-12-10", "samples": "2"})
    assert outcome_of(order) == ("Consent TE-0042 was issued, until 10 December 2020.", 17000 + 2 * 13900)


def test_a_file_has_a_column_for_each_answer(point, retailer_user):
    importer = Requests(actor=retailer_user, now=timezone.now())
    (blank,) = [template for template in importer.templates() if template.name == "requests-G2"]
    assert {column.name for column in blank.columns} >= set(ANSWERS)

    rows = [
        ["reference", "spid", "service", *ANSWERS],
        ["R1", point.spid, "G2", "Short-term consent", "Laundry", "12.5"],
    ]
    importer.save(check_file(importer=importer, content=as_csv(rows)).rows)
    assert list(WorkOrder.objects.values_list("facts", "estimate_pence")) == [(ANSWERS, 17000)]


@pytest.mark.parametrize(
    ("facts", "outcome", "summary"),
    [
        (ANSWERS | {"consent_type": "full"}, ISSUED, "Consent TE-0042 was issued, with no time limit."),
        (ANSWERS, {"consent_decision": "refused"}, "The application was refused."),
        ({}, {}, ""),
    ],
)
def test_the_api_takes_the_answers_or_none_and_the_fee_is_the_same(point, retailer_user, desk, facts, outcome, summary):
    api_for(retailer_user).post("/api/v1/requests/", {"spid": point.spid, "service": "G2", "facts": facts})
    order = operations.accept_request(order=WorkOrder.objects.get(), actor=desk, now=JUNE)
    api_for(desk).post(f"/api/v1/requests/{order}/complete/", {"facts": outcome})
    assert (order.facts, outcome_of(order)) == (facts, (summary, 17000))


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"consent_expires_on": "2020-12-11"}, "from 10 June 2020 to 10 December 2020"),
        ({"consent_expires_on": "2020-06-09"}, "from 10 June 2020 to 10 December 2020"),
        ({}, "“Date the consent expires” is needed"),
    ],
)
def test_a_short_term_consent_expires_within_six_months_of_its_issue(point, more, message):
    with pytest.raises(RefusalError, match=message):
        complete(accepted(point, "G2", ANSWERS, now=JUNE), ISSUED | more)


def test_a_consent_that_is_refused_after_all_loses_its_number_and_dates(point):
    order = complete(accepted(point, "G2", ANSWERS | {"consent_type": "full"}, now=JUNE), ISSUED)
    operations.reopen_request(order=order, text="Look again", actor=None, now=order.updated_at)

    assert complete(order, {"consent_decision": "refused"}).outcome == {"consent_decision": "refused"}


def test_a_field_systems_file_can_give_the_decision(point):
    rows = [
        ["reference", "spid", "service", "submitted", "completed", *ISSUED],
        ["J1", point.spid, "G2", "2020-06-01", "2020-06-10", *ISSUED.values()],
    ]
    importer = CompletedWork(actor=None, now=timezone.now())
    importer.save(check_file(importer=importer, content=as_csv(rows)).rows)

    assert WorkOrder.objects.get().outcome == ISSUED
