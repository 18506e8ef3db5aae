import django_filters as filters
from drf_spectacular.utils import extend_schema_field

from portal.core.forms import DateField, MonthField


@extend_schema_field({"type": "string", "pattern": r"^\d{4}-\d\d$"})
class MonthFilter(filters.Filter):
    field_class = MonthField


class DateFilter(filters.DateFilter):
    field_class = DateField
