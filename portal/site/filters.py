from datetime import date, datetime, time

import django_filters as filters
from django.db.models import QuerySet
from django.utils import timezone

from portal.accounts.filters import visible_retailers
from portal.accounts.models import AuditEntry, User
from portal.core.filters import DateFilter
from portal.site.queries import action_in_words, audited_actions


class AuditFilter(filters.FilterSet):
    q = filters.CharFilter("summary", "icontains", label="Words")
    action = filters.ChoiceFilter(label="Action")
    actor = filters.ModelChoiceFilter(label="Person", queryset=lambda request: User.objects.visible_to(request.user))
    retailer = filters.ModelChoiceFilter(label="Retailer", queryset=visible_retailers)
    since = DateFilter(label="From", method="within")
    until = DateFilter(label="To", method="within")

    def __init__(self, *args: object, **kwargs: object) -> None:
        super().__init__(*args, **kwargs)
        self.filters["action"].extra["choices"] = [
            (each, action_in_words(each)) for each in audited_actions(self.request.user)
        ]

    def within(self, entries: QuerySet[AuditEntry], name: str, day: date) -> QuerySet[AuditEntry]:
        lookup, clock = ("at__gte", time.min) if name == "since" else ("at__lte", time.max)
        return entries.filter(**{lookup: datetime.combine(day, clock, timezone.get_current_timezone())})
