"""Signed events, posted to retailers' own systems."""

from portal.jobs.webhooks.events import publish_event, publish_events

__all__ = ["publish_event", "publish_events"]
