from django.urls import path

from portal.files import views

app_name = "files"
urlpatterns = [
    path("uploads/", views.upload_list, name="list"),
    path("uploads/new/<slug:kind>/", views.new_upload, name="upload"),
    path("uploads/new/<slug:kind>/template/", views.template, name="template"),
    path("uploads/<int:upload_id>/", views.detail, name="detail"),
    path("uploads/<int:upload_id>/columns/", views.match_columns, name="columns"),
    path("uploads/<int:upload_id>/import/", views.confirm, name="confirm"),
    path("uploads/<int:upload_id>/problems/", views.problems, name="problems"),
]
