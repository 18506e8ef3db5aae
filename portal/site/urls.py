from django.urls import path

from portal.jobs.workers.health import CHECKS
from portal.site.views import api_reference, audit, drafts
from portal.site.views.health import health
from portal.site.views.home import home

app_name = "site"
urlpatterns = [
    path("", home, name="home"),
    path("draft/", drafts.draft, name="draft"),
    path("audit/", audit.trail, name="audit"),
    path("audit/export/", audit.export, name="audit-export"),
    path("api/v1/schema/", api_reference.schema, name="api-schema"),
    path("api/v1/docs/", api_reference.reference, name="api-reference"),
    path("health/", health, {"parts": tuple(CHECKS)}, name="health"),
    path("health/web/", health, {"parts": ()}, name="health-web"),
    *(path(f"health/{part}/", health, {"parts": (part,)}, name=f"health-{part}") for part in CHECKS),
]
