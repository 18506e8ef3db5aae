from collections.abc import Mapping
from typing import Any

import django_tables2 as tables

from portal.core.money import format_pence
from portal.core.templatetags.sluice import tag

NUMBER = {"cell": {"class": "num"}}
NO_WRAP = {"td": {"class": "nowrap"}}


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
