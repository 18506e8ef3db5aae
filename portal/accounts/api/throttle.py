import time

from django.conf import settings
from django.core.cache import cache
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle


class CallsPerMinute(BaseThrottle):
    """Counts each key's or person's calls in the current minute, with one atomic increment."""

    def allow_request(self, request: Request, view: object) -> bool:
        counter = f"api-calls:{request.user.pk}:{int(time.time() // 60)}"
        try:
            calls = 1 if cache.add(counter, 1, timeout=120) else cache.incr(counter)
        except ValueError:  # The cache was emptied between the two steps.
            calls = 1
        return calls <= settings.SLUICE_API_CALLS_PER_MINUTE

    def wait(self) -> float:
        return 60 - time.time() % 60
