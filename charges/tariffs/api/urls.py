from django.urls import path
from rest_framework.routers import SimpleRouter

from charges.tariffs.api import views

router = SimpleRouter(use_regex_path=False)
router.register("tariff-years", views.TariffYearViewSet, basename="tariff-year")

urlpatterns = [
    path("prices/", views.PricesView.as_view(), name="prices"),
    path("tariff-years/<int:tariff_year_id>/rates/", views.RatesView.as_view(), name="tariff-year-rates"),
    path("tariff-years/<int:tariff_year_id>/services/", views.ServicesView.as_view(), name="tariff-year-services"),
    *router.urls,
]
