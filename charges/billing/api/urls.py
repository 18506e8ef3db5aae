from django.urls import path
from rest_framework.routers import SimpleRouter

from charges.billing.api.views import (
    accounts,
    corrections,
    discrepancies,
    finance,
    invoices,
    manual_charges,
    payments,
    periods,
    recurring,
)

router = SimpleRouter()
router.register("invoices", invoices.InvoiceViewSet, "invoice")
router.register("invoice-lines", invoices.InvoiceLineViewSet, "invoice-line")
router.register("credits", corrections.CreditViewSet, "credit")
router.register("disputes", corrections.DisputeViewSet, "dispute")
router.register("discrepancies", discrepancies.DiscrepancyViewSet, "discrepancy")
router.register("payments", payments.PaymentViewSet, "payment")
router.register("accounts", accounts.AccountViewSet, "account")
router.register("recurring-items", recurring.RecurringItemViewSet, "recurring-item")
router.register("manual-charges", manual_charges.ManualChargeViewSet, "manual-charge")
router.register("base-rates", finance.BaseRateViewSet, "base-rate")
router.register("vat-rates", periods.VatRateViewSet, "vat-rate")
router.register("closed-months", periods.ClosedMonthViewSet, "closed-month")
router.register("write-offs", periods.WriteOffViewSet, "write-off")

urlpatterns = [
    *router.urls,
    path("month-end/", finance.MonthEndView.as_view(), name="month-end"),
    path("month-end/hold/", finance.HoldDraftView.as_view(), name="hold-draft"),
    path("month-end/release/", finance.ReleaseDraftView.as_view(), name="release-draft"),
    path("reports/journal/", finance.JournalView.as_view(), name="journal"),
    path("reports/vat/", finance.VatView.as_view(), name="vat"),
    path("reports/revenue/", finance.RevenueView.as_view(), name="revenue"),
    path("reports/excess-interest/", finance.ExcessInterestView.as_view(), name="excess-interest"),
    path("billing-terms/", finance.TermsView.as_view(), name="billing-terms"),
    path("number-series/", finance.NumberSeriesView.as_view(), name="number-series"),
]
