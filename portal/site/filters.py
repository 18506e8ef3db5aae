import django_filters as filters

from portal.accounts.filters import visible_retailers
from portal.accounts.models import User
from portal.core.filters import DayFilter
from portal.site.queries import action_in_words, audited_actions


class AuditFilter(filters.FilterSet):
    q = filters.CharFilter("summary", "icontains", label="Words")
    action = filters.ChoiceFilter(label="Action")
    actor = filters.ModelChoiceFilter(label="Person", queryset=lambda request: User.objects.visible_to(request.user))
    retailer = filters.ModelChoiceFilter(label="Retailer", queryset=visible_retailers)
    since = DayFilter("at", "gte", label="From")
    until = DayFilter("at", "lte", label="To")

    def __init__(self, *args: object, **kwargs: object) -> None:
        super().__init__(*args, **kwargs)
        self.filters["action"].extra["choices"] = [
            (each, action_in_words(each)) for each in audited_actions(self.request.user)
        ]
