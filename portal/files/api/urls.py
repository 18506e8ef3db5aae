from rest_framework.routers import SimpleRouter

from portal.files.api.views import UploadViewSet

router = SimpleRouter(use_regex_path=False)
router.register("uploads", UploadViewSet, basename="upload")
urlpatterns = router.urls
