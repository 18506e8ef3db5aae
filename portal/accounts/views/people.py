from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_POST

from portal.accounts import operations
from portal.accounts.access import UserRequest, acting, allow, party_of
from portal.accounts.forms import InvitationForm, PersonForm
from portal.accounts.queries import colleagues_of
from portal.accounts.roles import ADMINS
from portal.accounts.tables import PeopleTable
from portal.core.inputs import Arguments
from portal.core.pages import bind, done, form_page, list_page


@allow(*ADMINS)
def people(request: UserRequest) -> HttpResponse:
    return list_page(request, colleagues_of(request.user), table=PeopleTable, template="accounts/people.html")


@allow(*ADMINS)
def invite(request: UserRequest) -> HttpResponse:
    party = party_of(request.user)

    def save(data: Arguments) -> HttpResponse:
        invited = operations.invite_person(party=party, **data, **acting(request))
        return done(request, f"An invitation is on its way to {invited.email}.", "accounts:people")

    return form_page(
        request,
        bind(InvitationForm, request, roles=operations.roles_open_to(party)),
        save=save,
        title="Invite someone",
        lede="They get an email with a link, and choose their own password.",
        submit="Send the invitation",
        back_url=reverse("accounts:people"),
    )


@allow(*ADMINS)
def person(request: UserRequest, user_id: int) -> HttpResponse:
    shown = get_object_or_404(colleagues_of(request.user), pk=user_id)

    def save(data: Arguments) -> HttpResponse:
        consequences = operations.update_person(person=shown, **data, **acting(request))
        still_admin = shown != request.user or shown.has_role(*ADMINS)
        message = f"Saved {shown}. {consequences}".strip()
        return done(request, message, "accounts:people" if still_admin else "site:home")

    initial = {"name": shown.name, "roles": shown.roles, "is_active": shown.is_active}
    return form_page(
        request,
        bind(PersonForm, request, roles=operations.roles_open_to(shown.party), initial=initial),
        save=save,
        template="accounts/person.html",
        person=shown,
        title=shown.name,
        lede=shown.email,
        back_url=reverse("accounts:people"),
    )


@allow(*ADMINS)
@require_POST
def invite_again(request: UserRequest, user_id: int) -> HttpResponse:
    invited = get_object_or_404(colleagues_of(request.user), pk=user_id)
    operations.send_invitation(person=invited, **acting(request))
    return done(request, f"A new invitation is on its way to {invited.email}.", "accounts:person", user_id)


@allow(*ADMINS)
@require_POST
def reset_two_factor(request: UserRequest, user_id: int) -> HttpResponse:
    locked_out = get_object_or_404(colleagues_of(request.user), pk=user_id)
    operations.reset_two_factor(person=locked_out, **acting(request))
    return done(request, f"{locked_out} can now sign in with their password alone.", "accounts:person", user_id)
