"""Filters and tags that every template has without loading them."""

from datetime import date
from decimal import Decimal

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from portal.core.money import format_pence, format_pounds
from portal.core.wording import count_of, figure

register = template.Library()


@register.filter
def pence(value: int | str | None) -> str:
    return "—" if value is None or value == "" else format_pence(int(value))


@register.filter
def pounds(value: Decimal | str | None) -> str:
    return "—" if value is None or value == "" else format_pounds(Decimal(value))


@register.filter
def number(value: Decimal | int | str | None) -> str:
    return "—" if value is None or value == "" else figure(value)


@register.filter
def month(value: date | None) -> str:
    return f"{value:%B %Y}" if value else "—"


@register.filter
def days_of(days: int, days_in_unit: int) -> str:
    """The time that a line charges for: “30 of 365 days”, or at a daily rate “30 days”."""
    return count_of(days, "day") if days_in_unit == 1 else f"{days} of {days_in_unit} days"


@register.simple_tag
def tag(label: str, tone: str = "grey") -> SafeString:
    """A status tag. The tones are grey, blue, teal, green, amber, red and purple."""
    return format_html('<span class="tag tag-{}">{}</span>', tone, label)
