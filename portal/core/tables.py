from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.safestring import SafeString

from portal.core.money import format_pence
from portal.core.templatetags.sluice import number, tag

NUMBER = {"cell": {"class": "num"}}
NO_WRAP = {"td": {"class": "nowrap"}}


def two_lines(first: str, second: str) -> SafeString:
    return format_html('{}<span class="sub">{}</span>', first, second)


def link(url: str, text: str) -> SafeString:
    return format_html('<a href="{}">{}</a>', url, text)


class NumberColumn(tables.Column):
    def __init__(self, heading: str) -> None:
        super().__init__(heading, attrs=NUMBER)

    def render(self, value: Decimal | int) -> str:
        return number(value)


class PenceColumn(tables.Column):
    def __init__(self, *args: object, **kwargs: object) -> None:
        super().__init__(*args, attrs=NUMBER, **kwargs)

    def render(self, value: int) -> str:
        return format_pence(value)


class TagColumn(tables.Column):
    """A field with choices, shown as a status tag in the tone that `tones` gives its stored value."""

    def __init__(self, *args: object, tones: Mapping[Any, str], **kwargs: object) -> None:
        super().__init__(*args, **kwargs)
        self.tones = tones

    def render(self, value: str, record: object, bound_column: tables.columns.BoundColumn) -> str:
        return tag(value, self.tones.get(getattr(record, bound_column.accessor), "grey"))
