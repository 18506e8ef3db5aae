from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from portal.accounts.access import UserRequest, public
from portal.core.pages import done
from portal.site.drafts import drafts_in, drop_draft


@public
@never_cache
def draft(request: UserRequest) -> HttpResponse:
    """Offers to send a kept form, to the person who filled it in. Posting here discards it."""
    if not request.user.is_authenticated:
        return redirect_to_login(request.get_full_path())
    key = request.GET.get("key", "")
    kept = drafts_in(request).get(key)
    if kept is None or kept["person"] != str(request.user.pk):
        messages.info(request, "No form of yours is waiting to be sent.")
        return redirect("site:home")
    if request.method == "POST":
        drop_draft(request, key)
        return done(request, "The form has been discarded.", "site:home")
    # Codes, keys and ticks mean nothing without their labels, but sentences remind the person which form it is.
    written = [value for _, value in kept["fields"] if " " in value.strip()]
    return render(request, "site/draft.html", {"draft": kept, "key": key, "written": written})
