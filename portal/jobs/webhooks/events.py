import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from uuid import uuid4

from django.core.serializers.json import DjangoJSONEncoder
from django.utils import timezone

from portal.accounts.models import Retailer
from portal.jobs.models import Delivery, Webhook
from portal.jobs.queue import enqueue_many
from portal.jobs.webhooks.delivery import deliver_webhook

Event = tuple[int, str, Mapping[str, object]]


def publish_event(*, retailer: Retailer, event: str, data: Mapping[str, object], now: datetime | None = None) -> None:
    """Queues `event`, such as `invoice.issued`, for each of the retailer's webhooks."""
    publish_events([(retailer.pk, event, data)], now=now)


def publish_events(events: Sequence[Event], *, now: datetime | None = None) -> None:
    """The same for many (retailer's id, event, data), in a fixed number of queries."""
    webhooks = Webhook.objects.filter(retailer__in={retailer_id for retailer_id, _, _ in events}, is_active=True)
    queue_deliveries(list(webhooks), events, now=now or timezone.now())


def queue_deliveries(webhooks: Sequence[Webhook], events: Iterable[Event], *, now: datetime) -> None:
    deliveries = []
    for retailer_id, event, data in events if webhooks else ():
        event_id = uuid4()
        body = json.dumps({"id": event_id, "event": event, "at": now, "data": dict(data)}, cls=DjangoJSONEncoder)
        deliveries += [
            Delivery(webhook=webhook, event=event, event_id=event_id, body=body, created_at=now)
            for webhook in webhooks
            if webhook.retailer_id == retailer_id
        ]
    if deliveries:
        enqueue_many(deliver_webhook, ({"delivery": each.pk} for each in Delivery.objects.bulk_create(deliveries)))
