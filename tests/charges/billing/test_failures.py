"""An unexpected error in one thing is recorded against it and shown, and the rest carry on."""

from datetime import date

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from charges.billing import operations, sources, tasks
from charges.billing.models import Invoice, IssueFailure, RecurringItem, Reminder, StepFailure
from charges.billing.operations import collecting, issuing, month_end, recurring
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, run_pending
from tests.fixtures.billing import ISSUED_AT, JUNE, at, bill, post, post_water
from tests.fixtures.parties import client_for

UNEXPECTED = "An unexpected error stopped this (KeyError)"


def break_for(monkeypatch, module, name, is_victim):
    """Has a function do its work and then fail, for the calls that `is_victim` picks."""
    real = getattr(module, name)

    def broken(*args, **kwargs):
        result = real(*args, **kwargs)
        if is_victim(*args, **kwargs):
            raise KeyError
        return result

    monkeypatch.setattr(module, name, broken)


def invoice_june(wholesaler):
    return operations.invoice_month(wholesaler=wholesaler, month=JUNE, actor=None, now=ISSUED_AT)


def page(user, route="month-end"):
    return client_for(user).get(reverse(f"billing:{route}"), {"month": "2022-06"}).text


def test_one_retailers_error_is_shown_and_costs_no_number(
    wholesaler, retailer, other_retailer, finance_user, monkeypatch
):
    post(wholesaler, retailer, "1")
    post(wholesaler, other_retailer, "2")
    with monkeypatch.context() as patch:
        break_for(patch, issuing, "save_lines", lambda invoice, _: invoice.retailer == retailer)
        assert [(i.retailer, i.sequence) for i in invoice_june(wholesaler).issued] == [(other_retailer, 1)]
    assert f"Not issued: {UNEXPECTED}" in page(finance_user)
    assert [(i.retailer, i.sequence) for i in invoice_june(wholesaler).issued] == [(retailer, 2)]
    assert not IssueFailure.objects.exists()


def test_an_error_in_one_retailers_credits_stops_no_invoice(wholesaler, retailer, other_retailer, monkeypatch):
    for each in (retailer, other_retailer):
        post_water(wholesaler, each, {"A": 1})
    for module in (month_end, issuing):
        break_for(monkeypatch, module, "correct_groups", lambda retailer_id, **_: retailer_id == retailer.pk)
    outcome = invoice_june(wholesaler)
    assert ([i.retailer for i in outcome.issued], [f.retailer for f in outcome.failures]) == (
        [other_retailer],
        [retailer],
    )


def test_a_source_that_fails_is_shown_and_the_month_is_still_invoiced(wholesaler, retailer, finance_user, monkeypatch):
    class Broken(sources.ChargeSource):
        name = "broken"

        def price_waiting(self, **_):
            raise KeyError

        held = unfinished = price_waiting

    post(wholesaler, retailer, "1")
    post_water(wholesaler, retailer, {"A": 1})
    with monkeypatch.context() as patch:
        patch.setattr(sources, "_SOURCES", {"test-run": Broken(), **sources._SOURCES})
        with pytest.raises(CommandError, match="Pricing of broken charges: An unexpected error"):
            call_command("invoice", "--wholesaler", "affinity", "--month", "2022-06")
        assert Invoice.objects.get().kind == "non-primary"
        assert "Pricing of broken charges" in page(finance_user)
        assert "The list of held broken charges" in page(finance_user)
        assert "Pricing of broken charges" in page(finance_user, "home")
    assert [each.kind for each in invoice_june(wholesaler).issued] == ["primary"]
    assert not StepFailure.objects.exists()


def test_a_recurring_item_that_fails_is_held_and_the_others_are_charged(
    affinity_year, retailer, finance_user, monkeypatch
):
    wholesaler, hire = affinity_year.wholesaler, {"ref": "13.03", "starts_on": date(2022, 6, 20), "actor": None}
    bad, _ = (
        operations.start_recurring_item(wholesaler=wholesaler, retailer=retailer, **hire, now=at(2022, 6, 20))
        for _ in range(2)
    )
    with monkeypatch.context() as patch:
        break_for(patch, recurring, "_post", lambda item, *_, **__: item == bad)
        outcome = invoice_june(wholesaler)
    assert outcome.issued[0].net_pence == 3 * 3530
    assert [each.split(":")[0] for each in outcome.pricing_failures] == [bad.reference]
    assert UNEXPECTED in page(finance_user)
    assert invoice_june(wholesaler).issued[0].net_pence == 3530
    assert not RecurringItem.objects.exclude(held_because="").exists()


def test_a_reminder_that_fails_is_shown_and_the_others_are_sent(invoice, other_retailer, finance_user, monkeypatch):
    bill(invoice.wholesaler, other_retailer, "1")
    break_for(monkeypatch, collecting, "send_email", lambda to, **_: to == [invoice.retailer.email])
    operations.send_due_reminders(wholesaler=invoice.wholesaler, now=at(2022, 8, 1))
    assert Reminder.objects.get().account.retailer == other_retailer
    assert f"The reminder to {invoice.retailer}: {UNEXPECTED}" in page(finance_user, "home")


class TestTheDailyTask:
    @pytest.fixture(autouse=True)
    def debts(self, wholesaler, other_wholesaler, retailer):
        for each in (wholesaler, other_wholesaler):
            bill(each, retailer, "1")
            post(each, retailer, "2")

    def run(self):
        enqueue(tasks.billing_day)
        run_pending(tasks.billing_day, tasks.wholesaler_day, tasks.issue_month, now=at(2022, 8, 7))

    def test_an_error_is_the_job_of_the_one_wholesaler(self, wholesaler, other_wholesaler, monkeypatch):
        break_for(monkeypatch, tasks, "charge_due_items", lambda **given: given["wholesaler"] == wholesaler)
        self.run()
        assert Reminder.objects.get().account.wholesaler == other_wholesaler
        assert Job.objects.filter(task=tasks.wholesaler_day.name).exclude(state="done").get().wholesaler == wholesaler
        assert Invoice.objects.count() == 4

    def test_an_error_in_starting_one_month_starts_the_others(self, wholesaler, other_wholesaler, monkeypatch):
        break_for(monkeypatch, tasks, "_start_month_if_due", lambda party, _: party == wholesaler)
        self.run()
        assert StepFailure.objects.get().wholesaler == wholesaler
        assert other_wholesaler.invoices.count() == 2
