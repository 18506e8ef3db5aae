from django.urls import path

from portal.accounts.api.views import MeView

urlpatterns = [path("me/", MeView.as_view(), name="me")]
