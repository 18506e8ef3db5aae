from django.urls import path

from charges.tariffs.views import calculators, corrections, schedules

app_name = "tariffs"
urlpatterns = [
    path("schedules/", schedules.schedules, name="schedules"),
    path("schedules/<int:tariff_year_id>/", schedules.schedule, name="schedule"),
    path("schedules/<int:tariff_year_id>/changes/", schedules.changes, name="changes"),
    path("schedules/<int:tariff_year_id>/services/<path:service>/", schedules.service_rules, name="service-rules"),
    path("calculators/", calculators.calculators, name="calculators"),
    path("calculators/new-appointees/", calculators.new_appointees, name="new-appointees"),
    path("calculators/retail-bill/", calculators.retail_bill, name="retail-bill"),
    path("calculators/<int:tariff_year_id>/price/<path:service>/", calculators.calculator, name="calculator"),
    path("calculators/<int:tariff_year_id>/quotation/<path:service>/", calculators.quotation, name="quotation"),
    path("tariff-corrections/", corrections.corrections, name="corrections"),
    path("tariff-corrections/<int:tariff_year_id>/", corrections.correction, name="correction"),
    path("tariff-corrections/<int:tariff_year_id>/charges.csv", corrections.altered_charges, name="altered-charges"),
]
