import json

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from portal.accounts.access import UserRequest, acting, allow, retailer_of
from portal.accounts.roles import Role
from portal.core.inputs import Arguments
from portal.core.pages import bind, done, form_page, list_page
from portal.jobs.filters import DeliveryFilter
from portal.jobs.forms import ChangeWebhookForm, WebhookForm
from portal.jobs.models import Delivery, Webhook
from portal.jobs.tables import DELIVERY_TONES, DeliveriesTable, WebhooksTable
from portal.jobs.webhooks import operations
from portal.jobs.webhooks.delivery import ATTEMPTS


@allow(Role.RETAILER_ADMIN)
def webhooks(request: UserRequest) -> HttpResponse:
    rows = Webhook.objects.visible_to(request.user)
    return list_page(request, rows, table=WebhooksTable, template="jobs/webhooks.html")


@allow(Role.RETAILER_ADMIN)
def new_webhook(request: UserRequest) -> HttpResponse:
    def save(data: Arguments) -> HttpResponse:
        retailer = retailer_of(request.user)
        added = operations.add_webhook(retailer=retailer, **data, **acting(request))
        return done(request, "Added. Give the signing secret to the system that receives it.", "jobs:webhook", added.pk)

    form = bind(WebhookForm, request)
    return form_page(request, form, save=save, title="Add a webhook", submit="Add", back_url=reverse("jobs:webhooks"))


@allow(Role.RETAILER_ADMIN)
@never_cache
def webhook(request: UserRequest, webhook_id: int) -> HttpResponse:
    shown = Webhook.objects.find(request.user, pk=webhook_id)
    return list_page(
        request,
        shown.deliveries.prefetch_related("attempts"),
        table=DeliveriesTable,
        filters=DeliveryFilter,
        template="jobs/webhook.html",
        webhook=shown,
        attempts=ATTEMPTS,
    )


@allow(Role.RETAILER_ADMIN)
def edit_webhook(request: UserRequest, webhook_id: int) -> HttpResponse:
    shown = Webhook.objects.find(request.user, pk=webhook_id)
    page = reverse("jobs:webhook", args=[webhook_id])

    def save(data: Arguments) -> HttpResponse:
        operations.update_webhook(webhook=shown, **data, **acting(request))
        return done(request, "Saved the webhook.", page)

    form = bind(ChangeWebhookForm, request, initial=forms.model_to_dict(shown))
    return form_page(request, form, save=save, title="Change the webhook", back_url=page)


@allow(Role.RETAILER_ADMIN)
def delete_webhook(request: UserRequest, webhook_id: int) -> HttpResponse:
    shown = Webhook.objects.find(request.user, pk=webhook_id)

    def save(data: Arguments) -> HttpResponse:
        operations.delete_webhook(webhook=shown, **acting(request))
        return done(request, "Deleted the webhook.", "jobs:webhooks")

    return form_page(
        request,
        bind(forms.Form, request),
        save=save,
        title="Delete this webhook?",
        lede=f"Nothing more is sent to {shown.url}, and its log of deliveries goes too.",
        submit="Delete the webhook",
        danger=True,
        back_url=reverse("jobs:webhook", args=[webhook_id]),
    )


@allow(Role.RETAILER_ADMIN)
@require_POST
def test_webhook(request: UserRequest, webhook_id: int) -> HttpResponse:
    operations.send_test_event(webhook=Webhook.objects.find(request.user, pk=webhook_id), now=timezone.now())
    return done(request, "A test event is on its way. Reload to see the answer.", "jobs:webhook", webhook_id)


@allow(Role.RETAILER_ADMIN)
def delivery(request: UserRequest, delivery_id: int) -> HttpResponse:
    shown = Delivery.objects.find(request.user, pk=delivery_id)
    context = {
        "delivery": shown,
        "tone": DELIVERY_TONES[shown.state],
        "attempts": shown.attempts.all(),
        "body": json.dumps(json.loads(shown.body), indent=2, ensure_ascii=False),
    }
    return render(request, "jobs/delivery.html", context)


@allow(Role.RETAILER_ADMIN)
@require_POST
def redeliver(request: UserRequest, delivery_id: int) -> HttpResponse:
    operations.redeliver(delivery=Delivery.objects.find(request.user, pk=delivery_id))
    return done(request, "The event is on its way again.", "jobs:delivery", delivery_id)
