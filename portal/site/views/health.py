"""What a load balancer or a monitor asks. The answers name no host, version or party."""

from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from portal.accounts.access import public
from portal.jobs.workers.health import status_of


@public
@never_cache
@require_safe
def health(request: HttpRequest, parts: tuple[str, ...]) -> JsonResponse:
    status = status_of(*parts)
    body = {"web": "up"} | {part: "up" if is_up else "down" for part, is_up in status.items()}
    return JsonResponse(body, status=200 if all(status.values()) else 503)
