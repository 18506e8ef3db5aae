from django.conf import settings
from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from portal.site.navigation import menu_for


def chrome(request: HttpRequest) -> dict[str, object]:
    """What the frame around every page needs."""
    return {"menu": SimpleLazyObject(lambda: menu_for(request)), "is_demo": settings.SLUICE_DEMO}
