from django.urls import path

from charges.approvals import views

app_name = "approvals"
urlpatterns = [
    path("approvals/", views.pending, name="pending"),
    path("approvals/history/", views.history, name="history"),
    path("approvals/<int:approval_id>/", views.detail, name="detail"),
    path("approvals/<int:approval_id>/approve/", views.approve, name="approve"),
    path("approvals/<int:approval_id>/reject/", views.reject, name="reject"),
]
