from django.urls import path

from portal.jobs.views import progress

app_name = "jobs"
urlpatterns = [
    path("jobs/<int:job_id>/progress/", progress.progress, name="progress"),
]
