from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from charges import engine
from charges.billing import operations
from charges.billing.models import Account, Terms
from charges.billing.queries.interest import interest_on
from charges.billing.queries.tariff_checks import billing_faults
from charges.tariffs.operations import publish_document
from charges.tariffs.publication import CHECKS
from portal.accounts.models import AuditEntry
from portal.jobs.mail import deliver_email
from tests.fixtures.billing import ISSUED_AT, at, bill
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.tariffs import LOADED_AT, shipped_document

ACTING = {"actor": None, "now": ISSUED_AT}


def with_margin(percent):
    document = shipped_document("affinity/2022-23")
    terms = document.terms.model_copy(update={"late_payment_margin_percent": percent and Decimal(percent)})
    return document.model_copy(update={"terms": terms})


def set_own(wholesaler, percent):
    operations.change_terms(wholesaler=wholesaler, changes={"interest_margin": percent}, **ACTING)


@pytest.fixture
def debt(wholesaler, retailer):
    """£36,500, due on 30 July: £1 a day for each 1%. The base rate is 1%, and the tariff's margin is 8%."""
    publish_document(document=with_margin(8), summary="Loaded", now=LOADED_AT)
    operations.set_base_rate(wholesaler=wholesaler, starts_on=date(2022, 1, 1), percent=Decimal(1), **ACTING)
    return bill(wholesaler, retailer, "30416.67")


def test_the_tariffs_margin_applies_unless_finance_has_its_own(debt):
    operations.change_terms(wholesaler=debt.wholesaler, changes={"bank_code": "1"}, **ACTING)
    accrued = []
    for own in (None, Decimal(2), Decimal(0), None):
        set_own(debt.wholesaler, own)
        accrued.append(interest_on(debt, date(2022, 7, 31)).accrued_pence)
    assert accrued == [900, 300, 100, 900]


def change_margin(wholesaler, percent, day, starts_on=None):
    changes = {"interest_margin": percent and Decimal(percent), "interest_margin_from": starts_on}
    operations.change_terms(wholesaler=wholesaler, changes=changes, actor=None, now=at(2022, 8, day))


def rates(debt):
    """Each rate up to the end of August, by the day of the month on which it starts."""
    return [(p.first.day, p.percent) for p in interest_on(debt, date(2022, 8, 31)).periods]


def test_a_change_of_margin_leaves_earlier_days_as_they_were(debt):
    for percent, day in (("2", 5), ("3", 10), ("6", 10), ("6", 15), (None, 20)):
        change_margin(debt.wholesaler, percent, day)
    assert rates(debt) == [(31, 9), (5, 3), (10, 7), (20, 9)]


def test_a_margin_from_a_given_day_replaces_any_since_and_the_audit_says_which(debt):
    change_margin(debt.wholesaler, "2", 1, date(2022, 8, 20))
    assert rates(debt) == [(31, 9), (20, 3)]
    change_margin(debt.wholesaler, "3", 25, date(2022, 8, 10))
    assert rates(debt) == [(31, 9), (10, 4)]
    assert AuditEntry.objects.filter(action="terms.changed").latest("pk").summary == (
        "Changed the billing terms: interest margin starting 10 August 2022 from “” to “3”; "
        "interest margin starting 20 August 2022 from “2.00” to “3”."
    )
    change_margin(debt.wholesaler, "3", 25, date(2022, 8, 2))
    assert rates(debt) == [(31, 9), (2, 4)]


def test_a_margin_stored_before_margins_were_dated_covers_every_earlier_day(debt):
    Terms.objects.update_or_create(wholesaler=debt.wholesaler, defaults={"interest_margin": 2})
    change_margin(debt.wholesaler, "5", 10)
    assert rates(debt) == [(31, 3), (10, 6)]


def test_the_day_is_given_by_api_and_by_page_and_never_without_its_margin(debt, finance_user, time_machine):
    time_machine.move_to(at(2022, 8, 25))
    api, finance, page = api_for(finance_user), client_for(finance_user), reverse("billing:settings")
    day = {"interest_margin_from": "2022-08-10"}
    assert "Give the margin" in api.patch("/api/v1/billing-terms/", day).text
    api.patch("/api/v1/billing-terms/", day | {"interest_margin": "2"})
    terms = finance.get(page).context["form"].initial | {"interest_margin": "3", "interest_margin_from": "2022-08-15"}
    assert "2% from 10 August 2022; 3% from 15 August 2022." in finance.post(page, terms, follow=True).text
    assert rates(debt) == [(31, 9), (10, 3), (15, 4)]


def test_each_day_bears_the_margin_of_its_own_tariff_and_the_page_says_which(debt, retailer_user):
    periods = interest_on(debt, date(2023, 4, 2)).periods
    assert [(p.last, p.percent) for p in periods] == [(date(2023, 3, 31), 9), (date(2023, 4, 2), 5)]
    page = client_for(retailer_user).get(reverse("billing:interest", args=[debt.pk])).text
    assert "8% over base rate, from the tariff" in page
    assert "4% over base rate, the default" in page


def test_a_reminder_quotes_the_tariffs_margin(debt, mailoutbox):
    operations.send_reminder(account=Account.objects.get(), actor=None, now=at(2022, 8, 1))
    run_jobs(deliver_email)
    assert "at 8% over base rate" in mailoutbox[0].body


def test_the_settings_say_which_margin_applies(debt, finance_user, time_machine):
    time_machine.move_to(at(2022, 8, 1))
    api = api_for(finance_user)
    for own, shown, source, words in (
        ("2.5", "2.50", "settings", "2.5% over base rate, set in the billing settings"),
        (None, "8.00", "tariff", "8% over base rate, from the tariff"),
    ):
        terms = api.patch("/api/v1/billing-terms/", {"interest_margin": own}).json()
        assert (terms["interest_margin"], terms["interest_margin_source"]) == (shown, source)
        assert words in client_for(finance_user).get(reverse("billing:settings")).text


@pytest.mark.parametrize(("percent", "places"), [(None, []), ("0", []), ("0.01", []), ("-0.01", ["Terms"])])
def test_a_margin_below_zero_cannot_be_published(percent, places):
    assert billing_faults in CHECKS
    assert [fault.place for fault in billing_faults(engine.compile_tariff(with_margin(percent)))] == places
