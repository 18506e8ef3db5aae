from django.urls import path
from rest_framework.routers import SimpleRouter

from charges.bank.api import views

router = SimpleRouter()
router.register("bank-statements", views.StatementViewSet, "bank-statement")
router.register("bank-transactions", views.TransactionViewSet, "bank-transaction")
urlpatterns = [*router.urls, path("reconciliation/", views.ReconciliationView.as_view(), name="reconciliation")]
