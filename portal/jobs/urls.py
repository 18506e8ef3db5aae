from django.urls import path

from portal.jobs.views import jobs, webhooks

app_name = "jobs"
urlpatterns = [
    path("jobs/", jobs.jobs, name="list"),
    path("jobs/retry-failed/", jobs.retry_failed, name="retry-failed"),
    path("jobs/<int:job_id>/progress/", jobs.progress, name="progress"),
    path("jobs/<int:job_id>/retry/", jobs.retry, name="retry"),
    path("webhooks/", webhooks.webhooks, name="webhooks"),
    path("webhooks/new/", webhooks.new_webhook, name="new-webhook"),
    path("webhooks/<int:webhook_id>/", webhooks.webhook, name="webhook"),
    path("webhooks/<int:webhook_id>/change/", webhooks.edit_webhook, name="edit-webhook"),
    path("webhooks/<int:webhook_id>/delete/", webhooks.delete_webhook, name="delete-webhook"),
    path("webhooks/<int:webhook_id>/test/", webhooks.test_webhook, name="test-webhook"),
    path("webhooks/deliveries/<int:delivery_id>/", webhooks.delivery, name="delivery"),
    path("webhooks/deliveries/<int:delivery_id>/send/", webhooks.redeliver, name="redeliver"),
]
