"""Telling retailers that a year or a correction has been published."""

from datetime import datetime

from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from charges.engine import ServiceKind
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.publication import CUSTOMERS
from charges.tariffs.queries import document_of
from charges.tariffs.queries.changes import Changes
from portal.accounts.models import Retailer
from portal.jobs.operations import send_email
from portal.jobs.webhooks import publish_events

MAX_CHANGES_IN_EMAIL = 20


def tell_retailers(year: TariffYear, now: datetime) -> None:
    """Those who deal with the wholesaler today, or did on a day that it prices."""
    since = min(year.effective_from, timezone.localdate(now))
    customers = {retailer for customers_of in CUSTOMERS for retailer in customers_of(year.wholesaler, since)}
    if not (retailers := [retailer for retailer in customers if _is_charged_by(year, retailer)]):
        return
    changes, path = Changes(year), reverse("tariffs:changes", args=[year.pk])
    lines = [f"{c.new.ref} {c.new.description}: from {c.before} to {c.after}" for c in changes.moved_rates]
    lines += [f"{difference.place}: {difference.kind.lower()}" for difference in changes.others]
    context = {
        "year": year,
        "base": changes.base,
        "later": changes.periods[1:],
        "lines": lines[:MAX_CHANGES_IN_EMAIL],
        "more": len(lines[MAX_CHANGES_IN_EMAIL:]),
        "path": path,
    }
    for retailer in retailers:
        send_email(
            to=[retailer.email],
            subject=f"{'Corrected' if year.is_correction else 'Published'}: {year}",
            template="tariffs/email/published.txt",
            context=context,
            wholesaler=year.wholesaler,
            key=f"tariff-published-{year.pk}-{retailer.pk}",
        )
    data = {
        "id": year.pk,
        "tariff": year.key,
        "version": year.version,
        "wholesaler": year.wholesaler.code,
        "effective_from": year.effective_from,
        "correction_reason": year.correction_reason,
        "url": settings.SLUICE_BASE_URL + path,
    }
    publish_events([(retailer.pk, "tariff.published", data) for retailer in retailers], now=now)


def _is_charged_by(year: TariffYear, retailer: Retailer) -> bool:
    if retailer.is_appointee:
        return any(service.kind is ServiceKind.BULK_SUPPLY for service in document_of(year).services)
    return year.kind == YearKind.WHOLESALE
