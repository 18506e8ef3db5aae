from django.urls import path

from charges.supply.views import points

app_name = "supply"
urlpatterns = [path("supply-points/<str:spid>/", points.detail, name="detail")]
