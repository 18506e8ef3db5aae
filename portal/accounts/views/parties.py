from django.forms import model_to_dict
from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone

from portal.accounts import operations
from portal.accounts.access import UserRequest, acting, allow, party_of
from portal.accounts.forms import DetailsForm, FirstAdminForm, NewRetailerForm
from portal.accounts.models import Retailer
from portal.accounts.queries import retailers_with_standing
from portal.accounts.roles import ADMINS, Role
from portal.accounts.tables import RetailersTable
from portal.core.inputs import Arguments
from portal.core.pages import bind, done, form_page, list_page


@allow(*ADMINS)
def organisation(request: UserRequest) -> HttpResponse:
    party = party_of(request.user)

    def save(data: Arguments) -> HttpResponse:
        operations.save_party(party=party, details=data, **acting(request))
        return done(request, "Saved your organisation's details.", "accounts:organisation")

    return form_page(
        request,
        bind(DetailsForm, request, initial=model_to_dict(party)),
        save=save,
        title="Organisation",
        lede="These details go on new invoices and credit notes. Those already issued do not change.",
    )


@allow(Role.ADMIN)
def retailers(request: UserRequest) -> HttpResponse:
    rows = retailers_with_standing(request.user)
    return list_page(request, rows, table=RetailersTable, template="accounts/retailers.html")


@allow(Role.ADMIN)
def new_retailer(request: UserRequest) -> HttpResponse:
    def save(data: Arguments) -> HttpResponse:
        retailer = operations.add_retailer(
            code=data["code"],
            details=data,
            admin_name=data["admin_name"],
            admin_email=data["admin_email"],
            is_appointee=data["is_appointee"],
            actor=request.user,
            now=timezone.now(),
        )
        return done(request, f"Added {retailer}, and invited {data['admin_email']}.", "accounts:retailers")

    return form_page(
        request,
        bind(NewRetailerForm, request),
        save=save,
        title="Add a retailer",
        submit="Add and invite",
        back_url=reverse("accounts:retailers"),
    )


@allow(Role.ADMIN)
def first_admin(request: UserRequest, retailer_id: int) -> HttpResponse:
    retailer = Retailer.objects.find(request.user, pk=retailer_id)

    def save(data: Arguments) -> HttpResponse:
        admin = operations.invite_first_admin(retailer=retailer, **data, **acting(request))
        return done(request, f"An invitation is on its way to {admin.email}.", "accounts:retailers")

    return form_page(
        request,
        bind(FirstAdminForm, request),
        save=save,
        title=f"Invite the admin of {retailer}",
        lede="This replaces any earlier invitation.",
        submit="Send the invitation",
        back_url=reverse("accounts:retailers"),
    )
