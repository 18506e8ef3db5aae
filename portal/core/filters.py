import django_filters as filters
from drf_spectacular.utils import extend_schema_field

from portal.core.forms import MonthField


@extend_schema_field({"type": "string", "pattern": r"^\d{4}-\d\d$"})
class MonthFilter(filters.Filter):
    field_class = MonthField
