from django.urls import include, path

from charges.tariffs import views

app_name = "tariffs"
urlpatterns = [
    path("", include("charges.tariffs.catalogue.urls")),
    path("tariff-corrections/", views.corrections, name="corrections"),
    path("tariff-corrections/<int:tariff_year_id>/", views.correction, name="correction"),
    path("tariff-corrections/<int:tariff_year_id>/charges.csv", views.altered_charges, name="altered-charges"),
]
