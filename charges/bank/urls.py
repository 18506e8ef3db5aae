from django.urls import path

from charges.bank import views

app_name = "bank"
urlpatterns = [
    path("payments/reconciliation/", views.reconciliation, name="reconciliation"),
    path("payments/statements/", views.statement_list, name="statements"),
    path("payments/statements/<int:statement_id>/", views.statement_detail, name="statement"),
    path("payments/statements/rows/", views.transaction_list, name="transactions"),
    path("payments/statements/rows/set-aside/", views.set_aside, name="set-aside"),
    path("payments/statements/rows/<int:transaction_id>/", views.transaction_detail, name="transaction"),
    path("payments/statements/rows/<int:transaction_id>/undo/", views.reopen, name="reopen"),
]
