from rest_framework.routers import SimpleRouter

from charges.supply.api import views

router = SimpleRouter()
router.register("supply-points", views.SupplyPointViewSet, basename="supply-point")
router.register("meters", views.MeterViewSet, basename="meter")
router.register("reads", views.ReadViewSet, basename="read")
router.register("runs", views.RunViewSet, basename="run")
router.register("uncharged-supply-points", views.HoldViewSet, basename="uncharged-supply-point")
router.register("band-findings", views.BandFindingViewSet, basename="band-finding")

urlpatterns = router.urls
