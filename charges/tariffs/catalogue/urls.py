from django.urls import path

from charges.tariffs.catalogue.views import calculators, schedules

urlpatterns = [
    path("schedules/", schedules.schedules, name="schedules"),
    path("schedules/<int:tariff_year_id>/", schedules.schedule, name="schedule"),
    path("schedules/<int:tariff_year_id>/services/<path:service>/", schedules.service_rules, name="service-rules"),
    path("calculators/", calculators.calculators, name="calculators"),
    path("calculators/new-appointees/", calculators.new_appointees, name="new-appointees"),
    path("calculators/retail-bill/", calculators.retail_bill, name="retail-bill"),
    path("calculators/<int:tariff_year_id>/price/<path:service>/", calculators.calculator, name="calculator"),
    path("calculators/<int:tariff_year_id>/quotation/<path:service>/", calculators.quotation, name="quotation"),
]
