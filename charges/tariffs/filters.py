import django_filters
from django.db.models import Q, QuerySet

from charges.tariffs.labels import RATE_STATUSES
from charges.tariffs.models import Rate, TariffYear
from portal.core.filters import DateFilter


class TariffYearFilter(django_filters.FilterSet):
    wholesaler = django_filters.CharFilter("wholesaler__code", help_text="Its code.")
    covers = DateFilter(method="covering", help_text="A day that the version had taken effect by.")

    class Meta:
        model = TariffYear
        fields = ["code", "year", "kind"]

    def covering(self, years: QuerySet[TariffYear], _: str, day: object) -> QuerySet[TariffYear]:
        return years.filter(effective_from__lte=day, ends__gte=day)


class RateFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(method="search", label="Search", max_length=200)
    group = django_filters.CharFilter(label="Group")
    status = django_filters.ChoiceFilter(label="Status", choices=list(RATE_STATUSES.items()))

    def search(self, rates: QuerySet[Rate], _: str, words: str) -> QuerySet[Rate]:
        for word in words.split()[:10]:
            rates = rates.filter(Q(ref__icontains=word) | Q(description__icontains=word) | Q(clause__iexact=word))
        return rates
