from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from charges.billing import operations
from charges.billing.filters import ManualChargeFilter
from charges.billing.forms.corrections import BillingReasonForm
from charges.billing.forms.manual_charges import NewManualChargeForm
from charges.billing.models import ManualCharge
from charges.billing.roles import FINANCE
from charges.billing.tables import ManualChargeTable
from portal.accounts.access import UserRequest, acting, allow, wholesaler_of
from portal.core.inputs import Arguments
from portal.core.pages import bind, done, form_page, list_page


@allow(*FINANCE)
def charge_list(request: UserRequest) -> HttpResponse:
    return list_page(
        request,
        ManualCharge.objects.visible_to(request.user).select_related("wholesaler", "retailer", "batch"),
        table=ManualChargeTable,
        filters=ManualChargeFilter,
        template="billing/manual_charges.html",
        title="Manual charges",
        lede="Charges raised by hand, with no request behind them.",
        back_url=reverse("billing:month-end"),
        back_label="Month end",
    )


@allow(*FINANCE)
def new(request: UserRequest) -> HttpResponse:
    def save(data: Arguments) -> HttpResponse:
        charge = operations.raise_manual_charge(wholesaler=wholesaler_of(request.user), **data, **acting(request))
        return done(request, f"{charge.reference} will be on the next non-primary invoice.", charge)

    return form_page(
        request,
        bind(NewManualChargeForm, request),
        save=save,
        title="Raise a manual charge",
        lede="For something that had no request, such as damage to a meter. It can be withdrawn until it is invoiced.",
        submit="Raise it",
        back_url=reverse("billing:manual-charges"),
    )


@allow(*FINANCE)
def detail(request: UserRequest, manual_charge_id: int) -> HttpResponse:
    charge = ManualCharge.objects.find(request.user, pk=manual_charge_id)
    context = {
        "title": str(charge),
        "charge": charge,
        "back_url": reverse("billing:manual-charges"),
        "back_label": "Manual charges",
    }
    return render(request, "billing/manual_charge.html", context)


@allow(*FINANCE)
def withdraw(request: UserRequest, manual_charge_id: int) -> HttpResponse:
    charge = ManualCharge.objects.find(request.user, pk=manual_charge_id)

    def save(data: Arguments) -> HttpResponse:
        operations.withdraw_manual_charge(charge=charge, **data, **acting(request))
        return done(request, f"{charge.reference} has been withdrawn.", charge)

    return form_page(
        request,
        bind(BillingReasonForm, request),
        save=save,
        title=f"Withdraw {charge.reference}",
        lede="The retailer's next invoice shows the charge and its withdrawal, which come to nothing.",
        submit="Withdraw it",
        danger=True,
        back_url=charge.get_absolute_url(),
    )
