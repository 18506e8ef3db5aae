from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from charges.approvals.queries import pending_about
from charges.approvals.wording import WAITING
from charges.billing import operations
from charges.billing.filters import RecurringItemFilter
from charges.billing.forms.recurring import EndRecurringItemForm, OfferedItemForm
from charges.billing.models import Charge, RecurringItem
from charges.billing.queries.approvals import about_item
from charges.billing.queries.recurring import charges_for, rates_on_offer
from charges.billing.roles import HIRE_MANAGERS, READERS
from charges.billing.tables import RecurringItemTable
from portal.accounts.access import UserRequest, acting, allow, wholesaler_of
from portal.core.inputs import Arguments
from portal.core.money import format_pence
from portal.core.pages import bind, done, form_page, list_page


@allow(*READERS)
def item_list(request: UserRequest) -> HttpResponse:
    return list_page(
        request,
        RecurringItem.objects.visible_to(request.user).select_related("wholesaler", "retailer"),
        table=RecurringItemTable,
        filters=RecurringItemFilter,
        template="billing/recurring_items.html",
        title="Recurring items",
        lede="Data services and hires, charged for each period until they are ended.",
    )


@allow(*HIRE_MANAGERS)
def new(request: UserRequest) -> HttpResponse:
    wholesaler = wholesaler_of(request.user)

    def save(data: Arguments) -> HttpResponse:
        item = operations.start_recurring_item(wholesaler=wholesaler, **data, **acting(request))
        return done(request, f"{item.reference} has been started.", item)

    return form_page(
        request,
        bind(OfferedItemForm, request, rates=rates_on_offer(wholesaler, timezone.localdate())),
        save=save,
        title="Start a recurring item",
        lede="A completed request for a data service or a hire starts its own. Use this for one that had no request.",
        submit="Start it",
        back_url=reverse("billing:recurring-items"),
    )


@allow(*READERS)
def detail(request: UserRequest, recurring_item_id: int) -> HttpResponse:
    item = RecurringItem.objects.find(request.user, pk=recurring_item_id)
    charges = charges_for(item) & Charge.objects.visible_to(request.user)
    context = {
        "title": f"{item.reference}: {item}",
        "item": item,
        "approvals": pending_about(request.user, about_item(item)),
        "charges": charges.select_related("explanation", "batch__invoice", "batch__retailer"),
        "shows_opening": item.shows_opening_to(request.user),
    }
    return render(request, "billing/recurring_item.html", context)


@allow(*HIRE_MANAGERS)
def end(request: UserRequest, recurring_item_id: int) -> HttpResponse:
    item = RecurringItem.objects.find(request.user, pk=recurring_item_id)

    def save(data: Arguments) -> HttpResponse:
        ended = operations.end_recurring_item(item=item, **data, **acting(request))
        return done(request, f"{item.reference} has been ended." if ended.ends_on else WAITING, item)

    lede = f"The deposit of {format_pence(item.deposit_pence)} is returned on the next invoice." if item.deposit else ""
    return form_page(
        request,
        bind(EndRecurringItemForm, request),
        save=save,
        title=f"End {item.reference}",
        lede=lede,
        submit="End it",
        back_url=item.get_absolute_url(),
    )
