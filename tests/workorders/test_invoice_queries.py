"""The desk sees a retailer's query on its own job."""

from datetime import timedelta

import pytest

from charges.billing import operations as billing
from charges.billing.operations.bulk_disputes import NewDispute, raise_disputes
from portal.jobs.models import Job
from tests.fixtures.billing import ISSUED_AT, bill, issue, line
from tests.fixtures.pages import words_of
from tests.fixtures.parties import api_for, client_for
from workorders.models import WorkOrder

BY = {"actor": None, "now": ISSUED_AT + timedelta(1)}


@pytest.fixture
def order(priced_request, desk_user):
    WorkOrder.objects.update(assignee=desk_user)
    return priced_request


def emails_to(user):
    return [job.payload for job in Job.objects.filter(task="jobs.email") if user.email in job.payload["to"]]


def queries_for(user, order):
    return api_for(user).get(f"/api/v1/requests/{order}/").json()["invoice_queries"]


def test_the_desk_is_told_of_a_query_on_its_job_and_sees_how_it_stands(order, desk_user, tariff_admin):
    first = issue(order.wholesaler, order.retailer)
    invoice = billing.void_and_reissue(invoice=first, reason="Wrong address.", **BY)
    dispute = billing.raise_dispute(line=invoice.lines.first(), net_pence=2100, query="No survey was made.", **BY)
    other = bill(order.wholesaler, order.retailer, line("50"))
    billing.raise_dispute(line=other.lines.get(), query="Not this job.", **BY)
    billing.decline_dispute(dispute=dispute, answer="It was made on 10 June.", **BY)

    (email,), (shown,) = emails_to(desk_user), queries_for(desk_user, order)
    assert (order.reference in email["subject"], "No survey was made." in email["body"]) == (True, True)
    assert [shown[name] for name in ("state", "net", "query", "invoice_number")] == [
        *("declined", "21.00", "No survey was made.", invoice.number)
    ]
    desk = client_for(desk_user)
    page = desk.get(order.get_absolute_url())
    assert all(text in words_of(page) for text in ("£21.00 queried Declined", "No survey", "made on 10 June."))
    assert (dispute.get_absolute_url() in page.text, desk.get(dispute.get_absolute_url()).status_code) == (False, 403)
    assert "No survey" not in client_for(tariff_admin).get(order.get_absolute_url()).text


def test_a_file_of_queries_sends_an_assignee_one_email(order, desk_user):
    lines = issue(order.wholesaler, order.retailer).lines.all()
    raise_disputes(queries=[NewDispute(each, each.charge, None, f"Why {each}?") for each in lines], **BY)

    (email,) = emails_to(desk_user)
    assert ("Why Line 1?" in email["body"], "Why Line 2?" in email["body"]) == (True, True)
