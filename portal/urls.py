from django.contrib import admin
from django.urls import include, path

from portal.accounts.views.profile import admin_sign_in

api = [
    path("", include("portal.accounts.api.urls")),
    path("", include("portal.files.api.urls")),
    path("", include("charges.tariffs.api.urls")),
    path("", include("charges.approvals.api.urls")),
    path("", include("charges.billing.api.urls")),
    path("", include("charges.bank.api.urls")),
    path("", include("charges.supply.api.urls")),
    path("", include("workorders.api.urls")),
]

urlpatterns = [
    path("", include("portal.site.urls")),
    path("", include("portal.accounts.urls")),
    path("", include("portal.jobs.urls")),
    path("", include("portal.files.urls")),
    path("", include("charges.tariffs.urls")),
    path("", include("charges.approvals.urls")),
    path("", include("charges.billing.urls")),
    path("", include("charges.bank.urls")),
    path("", include("charges.supply.urls")),
    path("", include("workorders.urls")),
    path("accounts/", include("portal.accounts.sign_in_urls")),
    path("admin/login/", admin_sign_in),
    path("admin/", admin.site.urls),
    path("api/v1/", include((api, "api"))),
]

handler400 = "portal.site.views.errors.bad_request"
handler500 = "portal.site.views.errors.server_error"
