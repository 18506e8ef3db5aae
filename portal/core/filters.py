from contextlib import suppress
from datetime import date, datetime, time
from functools import partial

import django_filters as filters
from django.db.models import Model, QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema_field

from portal.core.api.fields import MONTH_SCHEMA
from portal.core.forms import DateField, MonthField, TextField
from portal.core.readers import SPID

EARLIEST_DAY, LATEST_DAY = date(1900, 1, 1), date(2199, 12, 31)


@extend_schema_field(MONTH_SCHEMA)
class MonthFilter(filters.Filter):
    field_class = MonthField


class DateFilter(filters.DateFilter):
    field_class = DateField


class SpidFilter(filters.CharFilter):
    field_class = partial(TextField, SPID)


class RangeEndField(DateField):
    """Also takes a far-off date, such as 9999-12-31, by which a program says that a range has no end."""

    def to_python(self, value: object) -> date | None:
        with suppress(ValueError):
            value = min(max(date.fromisoformat(str(value)), EARLIEST_DAY), LATEST_DAY)
        return super().to_python(value)


class DayFilter(filters.DateFilter):
    """Compares a moment with the start or the end of a London day, in a way that can use an index."""

    field_class = RangeEndField

    def filter(self, rows: QuerySet[Model], value: date | None) -> QuerySet[Model]:
        if value is None:
            return rows
        edge = time.min if self.lookup_expr == "gte" else time.max
        return super().filter(rows, timezone.make_aware(datetime.combine(value, edge)))
