"""What is put before the person who publishes, and what retailers are told afterwards."""

import json
from datetime import date
from functools import partial

import pytest
from django.urls import reverse

from charges.tariffs import operations
from charges.tariffs.admin.editors import url_of
from charges.tariffs.documents.editing import with_part
from charges.tariffs.models import TariffYear
from portal.accounts.models import Retailer
from portal.accounts.roles import Role
from portal.core.errors import RefusalError
from portal.jobs.models import Delivery, Job, Webhook
from tests.charges.tariffs.admin.pages import submit, text_of
from tests.fixtures.corrections import DALE, charge_june, concerns_of, draft_correction, publish_confirmed
from tests.fixtures.jobs import run_jobs
from tests.fixtures.moorside import NOW, change, confirm_all
from tests.fixtures.parties import client_for, make_party, make_user
from tests.fixtures.requests import accepted, complete, london
from tests.fixtures.supply import make_supply_point
from tests.fixtures.tariffs import publish_copy_for, publish_correction, shipped_document

APRIL = date(2031, 4, 1)
UNKNOWN = "Its effect on bills is not known."


@pytest.fixture(autouse=True)
def _alone(settings):
    settings.SLUICE_TARIFF_SECOND_APPROVER = False


@pytest.fixture
def june(moorside, moorside_year, retailer, other_retailer):
    charge_june(moorside, retailer, other_retailer)


@pytest.fixture
def next_year(moorside_year):
    draft = operations.copy_year(
        source=moorside_year, starts=date(2032, 4, 1), uplift=operations.Uplift(4), actor=None, now=NOW
    )
    confirm_all(draft)
    return draft


def measure(year, first=APRIL, last=date(2032, 3, 31)):
    return operations.measure_impact(year=year, first=first, last=last, actor=None, now=NOW)


def statements(year):
    return [concern.statement for concern in concerns_of(year)]


def test_a_plain_uplift_whose_impact_is_measured_has_nothing_to_confirm(june, next_year):
    measure(next_year)
    run_jobs()

    assert statements(next_year) == []


def test_an_impact_that_is_not_whole_never_passes_for_no_change(june, next_year, moorside, retailer):
    assert statements(next_year) == [f"The impact has not been measured. {UNKNOWN}"]
    job = measure(next_year).job
    assert statements(next_year) == [f"The impact is still being measured. {UNKNOWN}"]
    Job.objects.filter(pk=job.pk).update(state="failed")
    assert statements(next_year) == [f"Measuring the impact failed. {UNKNOWN}"]

    measure(next_year, last=date(2031, 5, 31))
    run_jobs()
    assert "leaves out some of what has been charged" in statements(next_year)[0]

    measure(next_year)
    run_jobs()
    point = make_supply_point(moorside, retailer, DALE, day=date(2031, 7, 1))
    complete(accepted(point, "B3", now=london("2031-07-10 10:00")), {"finding": "accurate"})
    assert statements(next_year) == [f"More has been charged since the impact was measured. {UNKNOWN}"]

    change(next_year, ("terms",), overtime_percent="10")
    assert statements(next_year) == [f"The draft has changed since its impact was measured. {UNKNOWN}"]


def test_unpriced_charges_come_first_and_each_concern_has_to_be_ticked(june, analyst):
    def damage(document):
        document = with_part(document, ("rates", 5), {"amount": None, "status": "missing"})
        return with_part(document, ("rates", [rate.ref for rate in document.rates].index("dale")), {"amount": "12.5"})

    draft, client = draft_correction(APRIL, damage), client_for(analyst)
    page = url_of("publish", draft)
    submit(client, page, {"measure": ""})
    run_jobs()

    told, concerns = text_of(client.get(page)), concerns_of(draft)
    order = ["2 charges would have no price", "(7.20) is missing", "£506.00", "These are new", "Rates to look at again"]
    assert sorted(order, key=told.index) == order
    assert [concern.statement for concern in concerns[:2]] == [
        "2 charges would have no price.",
        "Some charges move by more than 10%.",
    ]
    assert "new warning" in concerns[2].statement

    keys = [concern.key for concern in concerns]
    refused = text_of(submit(client, page, {"confirmed": keys[1:]}))
    assert "has not been confirmed: 2 charges would have no price." in refused
    assert "is published" in text_of(submit(client, page, {"confirmed": keys}))
    assert draft.changes.get(action="confirmed").summary.startswith("Confirmed: 2 charges would have no price.")


def test_a_tick_does_not_stand_for_what_was_found_after_the_page_was_read(june, analyst):
    draft = draft_correction(APRIL, {"7.20": "13"})
    measure(draft)
    confirmed = [concern.key for concern in concerns_of(draft)]
    run_jobs()

    with pytest.raises(RefusalError, match="Some charges move by more than 10%"):
        operations.publish_year(year=draft, seen=operations.seal_of(draft), confirmed=confirmed, actor=analyst, now=NOW)


def test_sending_for_approval_measures_the_impact_for_the_approver(june, next_year, analyst, approver, settings):
    settings.SLUICE_TARIFF_SECOND_APPROVER = True
    operations.submit_for_approval(year=next_year, seen=operations.seal_of(next_year), actor=analyst, now=NOW)
    run_jobs()

    assert "+£10.40" in text_of(client_for(approver).get(url_of("publish", next_year)))


def notices():
    mails = (job.payload for job in Job.objects.filter(task="jobs.email"))
    return [mail for mail in mails if mail and mail["subject"].startswith(("Published:", "Corrected:"))]


def test_the_wholesalers_own_retailers_are_told_once_of_a_correction(june, analyst, retailer, other_retailer):
    stranger = make_party(Retailer, "far", "Far Retail (specimen)")
    publish_correction(TariffYear.objects.get(), {"crew": "90"}, effective_from=date(2031, 10, 16))
    run_jobs()
    for each in (retailer, stranger):
        Webhook.objects.create(retailer=each, url="https://hooks.example.com/", created_at=NOW)

    correction = publish_confirmed(draft_correction(APRIL, {"7.20": "103"}), analyst)

    page = reverse("tariffs:changes", args=[correction.pk])
    assert sorted(mail["to"] for mail in notices()) == sorted([[retailer.email], [other_retailer.email]])
    for words in ("7.20 Test a meter: from £130.00 to £103.00", "16 October 2031 still apply", page):
        assert words in notices()[0]["body"]
    (delivery,) = Delivery.objects.filter(event="tariff.published")
    assert (delivery.webhook.retailer, json.loads(delivery.body)["data"]["version"]) == (retailer, 3)
    assert "£103.00was £130.00" in text_of(client_for(make_user(retailer, Role.RETAILER)).get(page))


def test_retailers_see_when_a_corrected_term_gives_way_to_a_later_one(moorside_year, analyst, retailer):
    for day, percent in ((date(2031, 10, 16), "20"), (APRIL, "10")):
        draft = draft_correction(day, partial(with_part, path=("terms",), changes={"overtime_percent": percent}))
        correction = publish_confirmed(draft, analyst)

    told = text_of(client_for(make_user(retailer, Role.RETAILER)).get(reverse("tariffs:changes", args=[correction.pk])))

    assert "Added, removed and reworded, 1 April 2031 to 15 October 2031" in told
    assert told.count("Added, removed and reworded") == 1


def test_retailers_are_told_of_a_new_year_and_cannot_read_its_changes_before(june, next_year, analyst, retailer):
    client, page = client_for(make_user(retailer, Role.RETAILER)), reverse("tariffs:changes", args=[next_year.pk])
    assert client.get(page).status_code == 404

    publish_confirmed(next_year, analyst)

    assert "£130.00£135.20" in text_of(client.get(page))
    assert [mail["subject"] for mail in notices()] == ["Published: Moorside Water wholesale charges 2032/33"] * 2


def test_nobody_is_told_of_a_first_year_with_no_retailers_or_of_an_illustration(june, moorside_year):
    publish_copy_for(moorside_year, date(2032, 4, 1))

    assert notices() == []


def test_a_new_appointee_is_told_of_its_own_charges_and_retailers_of_theirs(
    june, moorside_year, retailer, other_retailer
):
    Retailer.objects.filter(pk=retailer.pk).update(is_appointee=True)
    bulk = shipped_document("affinity-nav/2018-19").model_copy(update={"code": "bulk", "wholesaler": "moorside"})

    operations.publish_document(document=bulk, summary="Loaded", now=NOW)
    assert [mail["to"] for mail in notices()] == [[retailer.email]]
    publish_correction(moorside_year, {"crew": "90"})
    assert [mail["to"] for mail in notices() if "Corrected" in mail["subject"]] == [[other_retailer.email]]
