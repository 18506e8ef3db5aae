from django.urls import include, path

from charges.supply.views import bands, changes, meters, points, runs

app_name = "supply"

one_point = [
    path("", points.detail, name="detail"),
    path("reads/", points.reads, name="reads"),
    path("reads/new/", meters.add_read, name="add-read"),
    path("charges/", points.charges, name="charges"),
    path("retailer/", changes.switch, name="switch"),
    path("occupancy/", changes.occupancy, name="occupancy"),
    path("pairing/", changes.pairing, name="pairing"),
    path("tariff/", changes.tariff, name="tariff"),
    path("end-service/", changes.end_service, name="end-service"),
    path("premises/", changes.premises, name="premises"),
    path("meters/new/", meters.fit, name="fit-meter"),
    path("meters/<int:meter_id>/terms/", meters.terms, name="meter-terms"),
    path("allowance/", meters.allowance, name="allowance"),
]

urlpatterns = [
    path("supply-points/", points.point_list, name="list"),
    path("supply-points/new/", changes.register, name="register"),
    path("supply-points/meters/<int:meter_id>/exchange/", meters.exchange, name="exchange-meter"),
    path("supply-points/meters/<int:meter_id>/correct/", meters.correct, name="correct-meter"),
    path("supply-points/meters/<int:meter_id>/remove/", meters.remove, name="remove-meter"),
    path("supply-points/<str:spid>/", include(one_point)),
    path("reads/", meters.held_reads, name="held-reads"),
    path("reads/<int:read_id>/accept/", meters.accept, name="accept-read"),
    path("reads/<int:read_id>/reject/", meters.reject, name="reject-read"),
    path("runs/", runs.run_list, name="runs"),
    path("runs/not-charged/", runs.holds, name="holds"),
    path("runs/reconciliation/", runs.reconcile, name="reconcile"),
    path("runs/<int:run_id>/", runs.run_detail, name="run"),
    path("runs/<int:run_id>/resume/", runs.resume, name="resume-run"),
    path("band-review/", bands.band_review, name="bands"),
    path("band-review/start/", bands.start_review, name="review-bands"),
]
