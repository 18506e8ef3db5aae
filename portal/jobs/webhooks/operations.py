from datetime import datetime
from urllib.parse import urlsplit

from django.db import transaction

from portal.accounts import audit
from portal.accounts.models import Retailer, User
from portal.core.errors import ConflictError, RefusalError
from portal.jobs.models import Delivery, Webhook
from portal.jobs.queue import enqueue
from portal.jobs.webhooks.addresses import destination_of
from portal.jobs.webhooks.delivery import deliver_webhook
from portal.jobs.webhooks.events import queue_deliveries

MAX_WEBHOOKS = 10


def add_webhook(*, retailer: Retailer, url: str, description: str, actor: User | None, now: datetime) -> Webhook:
    if retailer.webhooks.count() >= MAX_WEBHOOKS:
        raise RefusalError(f"The limit is {MAX_WEBHOOKS} webhooks. Delete one first.")
    host = destination_of(url).host
    with transaction.atomic():
        webhook = Webhook.objects.create(retailer=retailer, url=url, description=description, created_at=now)
        audit.record("webhook.added", f"Added a webhook at {host}.", about=webhook, actor=actor, now=now)
    return webhook


def update_webhook(
    *,
    webhook: Webhook,
    url: str,
    description: str,
    is_active: bool,
    new_secret: bool,
    actor: User | None,
    now: datetime,
) -> None:
    if url != webhook.url:
        destination_of(url)
    compared = {
        "address": audit.Change(webhook.url, url),
        "description": audit.Change(webhook.description, description),
        "sending": audit.Change(webhook.is_active, is_active),
    }
    changes = {name: change for name, change in compared.items() if change.old != change.new}
    if "address" in changes:  # Its path may hold a token.
        changes["address"] = audit.Change(*(f"{urlsplit(each).hostname}/…" for each in (webhook.url, url)))
    webhook.url, webhook.description, webhook.is_active = url, description, is_active
    if new_secret:
        webhook.secret = Webhook().secret
    with transaction.atomic():
        webhook.save()
        summary = f"Changed webhook {webhook.pk}{', and its secret' if new_secret else ''}{'' if changes else '.'}"
        audit.record("webhook.changed", summary, about=webhook, changes=changes, actor=actor, now=now)


@transaction.atomic
def delete_webhook(*, webhook: Webhook, actor: User | None, now: datetime) -> None:
    audit.record("webhook.deleted", f"Deleted webhook {webhook.pk}.", about=webhook, actor=actor, now=now)
    webhook.delete()


@transaction.atomic
def send_test_event(*, webhook: Webhook, now: datetime) -> None:
    queue_deliveries([webhook], [(webhook.retailer_id, "webhook.test", {"retailer": webhook.retailer.code})], now=now)


@transaction.atomic
def redeliver(*, delivery: Delivery) -> None:
    finished = Delivery.objects.filter(pk=delivery.pk).exclude(state=Delivery.State.PENDING)
    if not finished.update(state=Delivery.State.PENDING):
        raise ConflictError("That event is already on its way.")
    enqueue(deliver_webhook, payload={"delivery": delivery.pk})
