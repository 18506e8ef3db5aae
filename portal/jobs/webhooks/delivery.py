"""Posting an event, signed as the Standard Webhooks specification describes."""

import hmac
from base64 import b64decode, b64encode
from datetime import datetime

from django.db import transaction

from portal.core.isolation import explain_failure
from portal.jobs.models import Delivery, Job
from portal.jobs.registry import TryAgainError, task
from portal.jobs.webhooks.transport import post

ATTEMPTS = 12


def signature(*, secret: str, event_id: str, timestamp: int, body: str) -> str:
    key = b64decode(secret.removeprefix("whsec_"))
    return f"v1,{b64encode(hmac.digest(key, f'{event_id}.{timestamp}.{body}'.encode(), 'sha256')).decode()}"


@task("jobs.webhook", "Deliver a webhook", atomic=False, attempts=ATTEMPTS)
def deliver_webhook(job: Job, now: datetime) -> str:
    pending = Delivery.objects.filter(pk=job.payload["delivery"], state=Delivery.State.PENDING)
    if not (delivery := pending.select_related("webhook").first()):
        return "There was nothing left to deliver."
    try:
        status_code, outcome = _send(delivery, now)
    except Exception as error:
        status_code, outcome = None, explain_failure(f"delivery {delivery.pk}", error)
    delivered = status_code is not None and 200 <= status_code < 300
    finished = delivered or job.attempts >= ATTEMPTS or not delivery.webhook.is_active
    with transaction.atomic():
        if pending.select_for_update().first():
            delivery.attempts.create(at=now, status_code=status_code, outcome=outcome[:300])
        if finished:
            pending.update(state=Delivery.State.DELIVERED if delivered else Delivery.State.FAILED)
    if not finished:
        raise TryAgainError(outcome)
    return outcome


def _send(delivery: Delivery, now: datetime) -> tuple[int | None, str]:
    """Posts the event, and returns the answer's status with the outcome in words."""
    if not delivery.webhook.is_active:
        return None, "Not sent, because the webhook is paused."
    event_id, timestamp = str(delivery.event_id), int(now.timestamp())
    signed = signature(secret=delivery.webhook.secret, event_id=event_id, timestamp=timestamp, body=delivery.body)
    headers = {"Webhook-Id": event_id, "Webhook-Timestamp": str(timestamp), "Webhook-Signature": signed}
    status_code = post(delivery.webhook.url, delivery.body.encode(), headers)
    note = " Redirects are not followed." if 300 <= status_code < 400 else ""
    return status_code, f"The address answered {status_code}.{note}"
