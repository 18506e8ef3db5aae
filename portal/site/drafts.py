"""A form that was sent after its sign-in had expired, kept until the same person is signed in again.

Signing in gives the browser a new CSRF secret, so a form's token says under whose sign-in its page was drawn. A signed
cookie remembers who that was.
"""

from contextlib import suppress
from typing import TypedDict
from uuid import uuid4

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.middleware import csrf

COOKIE = "sluice_last_sign_in"
COOKIE_AGE = 30 * 24 * 3600
TOKEN = "csrfmiddlewaretoken"
# The field by which a form names the draft that it was sent from.
SENT_FROM = "kept_draft"
MAX_SECRETS = 3
MAX_DRAFTS = 5


class SignIn(TypedDict):
    """The last person to sign in at this browser, and their latest CSRF secrets."""

    person: str
    secrets: list[str]


class Draft(TypedDict):
    """Of its files, only the names are kept, by field."""

    person: str
    address: str
    fields: list[tuple[str, str]]
    files: dict[str, list[str]]


def remember_sign_in(request: HttpRequest, response: HttpResponse) -> None:
    """Notes who is signed in, and drops the drafts of anybody else."""
    # Reading a session that nothing else has read would cost a query.
    if not (request.session.accessed and (person := request.session.get(SESSION_KEY))):
        return
    if any(draft["person"] != person for draft in drafts_in(request).values()):
        del request.session["drafts"]
    last, secret = _last_sign_in(request), request.META.get("CSRF_COOKIE")
    secrets = last["secrets"] if last and last["person"] == person else []
    if secret and secret not in secrets:
        value = signing.dumps(SignIn(person=person, secrets=[secret, *secrets][:MAX_SECRETS]), salt=COOKIE)
        response.set_cookie(
            COOKIE, value, max_age=COOKIE_AGE, secure=settings.SESSION_COOKIE_SECURE, httponly=True, samesite="Lax"
        )


def author_of_lapsed_form(request: HttpRequest) -> str | None:
    """Who filled in this form, if the sign-in that drew it has ended and nobody else's has begun."""
    last, user = _last_sign_in(request), request.user
    if last is None:
        return None
    is_current = _has_token(request, request.META.get("CSRF_COOKIE"))
    if user.is_authenticated and (is_current or str(user.pk) != last["person"]):
        return None
    return last["person"] if any(_has_token(request, secret) for secret in last["secrets"]) else None


def keep_draft(request: HttpRequest, person: str) -> str:
    """Keeps the posted form in the session, and gives its key."""
    ours = (TOKEN, SENT_FROM)
    draft = Draft(
        person=person,
        address=request.get_full_path(),
        fields=[(name, value) for name, values in request.POST.lists() for value in values if name not in ours],
        files={name: [str(file.name) for file in files] for name, files in request.FILES.lists()},
    )
    key = uuid4().hex
    request.session["drafts"] = dict([*drafts_in(request).items(), (key, draft)][-MAX_DRAFTS:])
    return key


def drafts_in(request: HttpRequest) -> dict[str, Draft]:
    return request.session.get("drafts", {})


def drop_draft(request: HttpRequest, key: str) -> None:
    request.session["drafts"] = {other: draft for other, draft in drafts_in(request).items() if other != key}


def _last_sign_in(request: HttpRequest) -> SignIn | None:
    with suppress(signing.BadSignature):
        return signing.loads(request.COOKIES.get(COOKIE, ""), salt=COOKIE, max_age=COOKIE_AGE)
    return None


def _has_token(request: HttpRequest, secret: str | None) -> bool:
    """Django has no public way to check a token against a secret other than the current one."""
    token = request.POST.get(TOKEN, "")
    try:
        csrf._check_token_format(token)  # type: ignore[attr-defined]
    except csrf.InvalidTokenFormat:
        return False
    return bool(secret and csrf._does_token_match(token, secret))  # type: ignore[attr-defined]
