"""The one filter set for the queue, its export and the API."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils import timezone
from django_filters import rest_framework as filters

from portal.accounts.access import UserRequest
from portal.accounts.filters import visible_retailers, visible_wholesalers
from portal.accounts.models import User
from portal.core.filters import DayFilter, SpidFilter
from workorders.models import Visit, WorkOrder, WorkOrderQuerySet
from workorders.queries.choices import assignees_for, work_services
from workorders.queries.lists import LISTS, Viewer
from workorders.queries.rota import technicians_of
from workorders.queries.search import matching_orders
from workorders.states import State


def _assignees(request: UserRequest | None) -> QuerySet[User]:
    return assignees_for(request.user) if request else User.objects.none()


def _technicians(request: UserRequest | None) -> QuerySet[User]:
    return technicians_of(request.user.wholesaler_id) if request else User.objects.none()


class RequestFilter(filters.FilterSet):
    show = filters.ChoiceFilter(
        label="Show", choices=[(name, each.label) for name, each in LISTS.items()], method="in_list", empty_label="All"
    )
    q = filters.CharFilter(
        label="Search", help_text="A SPID, reference, name, address or meter serial.", method="matching"
    )
    state = filters.ChoiceFilter(label="Status", choices=State.choices)
    service = filters.CharFilter(label="Process", help_text="The tariff's code for the service, such as B1.")
    retailer = filters.ModelChoiceFilter(queryset=visible_retailers, to_field_name="code", help_text="Its code.")
    wholesaler = filters.ModelChoiceFilter(queryset=visible_wholesalers, to_field_name="code", help_text="Its code.")
    assignee = filters.ModelChoiceFilter(label="Assigned to", queryset=_assignees)
    submitted_from = DayFilter("submitted_at", "gte", label="Submitted from")
    submitted_to = DayFilter("submitted_at", "lte", label="Submitted to")
    spid = SpidFilter("supply_point__spid", label="SPID", widget=forms.HiddenInput)
    retailer_reference = filters.CharFilter(lookup_expr="iexact", widget=forms.HiddenInput)

    class Meta:
        model = WorkOrder
        fields: list[str] = []

    def in_list(self, orders: WorkOrderQuerySet, _: str, name: str) -> WorkOrderQuerySet:
        return LISTS[name].narrow(orders, Viewer(self.request.user, timezone.localdate()))

    def matching(self, orders: WorkOrderQuerySet, _: str, text: str) -> WorkOrderQuerySet:
        return matching_orders(orders, self.request.user, text)


class QueueFilter(RequestFilter):
    """The same filters, with only the drop-downs that mean something on the person's side of the market."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        user, fields = self.request.user, self.form.fields
        fields["service"].widget = forms.Select(choices=[("", "Any"), *work_services(user).items()])
        for name in ("retailer", "assignee") if user.retailer_id else ("wholesaler",):
            fields[name].widget = forms.HiddenInput()
        if user.retailer_id:
            fields["show"].choices = [(name, each.label) for name, each in LISTS.items() if each.for_retailers]

    @property
    def qs(self) -> WorkOrderQuerySet:
        """A filter that cannot be read matches nothing, so that a mistake never passes for a result."""
        return super().qs if self.is_valid() else self.queryset.none()


class VisitFilter(filters.FilterSet):
    starts_from = DayFilter("starts_at", "gte")
    starts_to = DayFilter("starts_at", "lte")
    assigned_to = filters.ModelChoiceFilter(queryset=_technicians, help_text="An id from `technicians`.")

    class Meta:
        model = Visit
        fields = ["status", "purpose"]
