from collections import Counter
from collections.abc import Mapping
from datetime import date

from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from charges.billing.documents import exports
from charges.billing.forms.periods import MonthForm, MonthsForm
from charges.billing.models import Kind
from charges.billing.queries import journal as journals
from charges.billing.queries import reports
from charges.billing.queries.periods import first_open_day
from charges.billing.roles import FINANCE
from portal.accounts.access import UserRequest, allow, wholesaler_of
from portal.core.charts import Chart, bar_chart
from portal.core.money import to_pounds
from portal.core.months import add_months, month_before, month_of

MAX_BARS = 8


@allow(*FINANCE)
def revenue(request: UserRequest) -> HttpResponseBase:
    form, wholesaler = _last_year(request), wholesaler_of(request.user)
    rows = reports.revenue(wholesaler, **form.chosen())
    if "csv" in request.GET and form.valid_or_refuse():
        return exports.revenue_download(rows)
    by_month: Counter[tuple[date, str]] = Counter()
    for row in rows:
        by_month[row.month, row.kind.value] += row.net_pence
    services = [pair for pair in reports.ranked(rows, "service_name") if pair[1]]
    retailers = reports.ranked(rows, "retailer_name")
    context = {
        "form": form,
        "total_pence": sum(by_month.values()),
        "chart": monthly_chart(by_month, "Revenue each month, before VAT") if rows else None,
        "rankings": [
            ("Retailer", retailers, _ranking_chart("Revenue by retailer", retailers)),
            ("Service", services, _ranking_chart("Revenue by service", services)),
        ],
    }
    return render(request, "billing/revenue.html", context)


@allow(*FINANCE)
def vat(request: UserRequest) -> HttpResponseBase:
    form = _last_year(request)
    rows = reports.vat_summary(wholesaler_of(request.user), **form.chosen())
    if "csv" in request.GET and form.valid_or_refuse():
        return exports.vat_download(rows)
    totals = [sum(getattr(row, f"{name}_pence") for row in rows) for name in ("invoiced", "credited", "net", "vat")]
    return render(request, "billing/vat.html", {"form": form, "rows": rows, "totals": totals})


@allow(*FINANCE)
def journal(request: UserRequest) -> HttpResponseBase:
    form = MonthForm.with_defaults(request.GET, month=month_before(timezone.localdate()))
    month = form.chosen()["month"]
    postings = journals.journal(wholesaler_of(request.user), month)
    if "csv" in request.GET and form.valid_or_refuse():
        return exports.journal_download(postings, month)
    totals = sum(p.debit_pence for p in postings), sum(p.credit_pence for p in postings)
    context = {"form": form, "month": month, "accounts": journals.totals_by_account(postings), "totals": totals}
    context["is_closed"] = month < first_open_day(wholesaler_of(request.user).pk)
    return render(request, "billing/journal.html", context)


def monthly_chart(pence: Mapping[tuple[date, str], int], title: str = "Billed each month, before VAT") -> Chart:
    # A month that so far holds only a stray credit would have no bar, and would drag the axis a whole step below zero.
    billed = [month for (month, _), net in pence.items() if net > 0] or [month for month, _ in pence]
    months = reports.months_from(min(billed), max(billed))
    series = {str(kind.label): [to_pounds(pence.get((month, kind.value), 0)) for month in months] for kind in Kind}
    return bar_chart(title, [f"{month:%b %y}" for month in months], series, prefix="£")


def _ranking_chart(title: str, ranking: list[tuple[str, int]]) -> Chart:
    top = ranking[:MAX_BARS]
    return bar_chart(title, [name for name, _ in top], {"Revenue": [to_pounds(pence) for _, pence in top]}, prefix="£")


def _last_year(request: UserRequest) -> MonthsForm:
    this_month = month_of(timezone.localdate())
    return MonthsForm.with_defaults(request.GET, first=add_months(this_month, -11), last=this_month)
