from portal.jobs.models.jobs import Job, Progress, Pulse
from portal.jobs.models.webhooks import Delivery, DeliveryAttempt, Webhook

__all__ = ["Delivery", "DeliveryAttempt", "Job", "Progress", "Pulse", "Webhook"]
