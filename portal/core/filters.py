from functools import partial

import django_filters as filters
from drf_spectacular.utils import extend_schema_field

from portal.core.api.fields import MONTH_SCHEMA
from portal.core.forms import DateField, MonthField, TextField
from portal.core.readers import SPID


@extend_schema_field(MONTH_SCHEMA)
class MonthFilter(filters.Filter):
    field_class = MonthField


class DateFilter(filters.DateFilter):
    field_class = DateField


class SpidFilter(filters.CharFilter):
    field_class = partial(TextField, SPID)
