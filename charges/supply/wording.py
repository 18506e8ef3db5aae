"""Dates and figures as the register's messages write them."""

from datetime import date
from decimal import Decimal


def long_date(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def figure(value: Decimal | int) -> str:
    return f"{Decimal(value).normalize():,f}"
