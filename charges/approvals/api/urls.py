from rest_framework.routers import SimpleRouter

from charges.approvals.api.views import ApprovalViewSet

router = SimpleRouter()
router.register("approvals", ApprovalViewSet, "approval")

urlpatterns = router.urls
