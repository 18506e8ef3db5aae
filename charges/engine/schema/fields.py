"""The field types that every part of a tariff document shares."""

import re
from datetime import date
from decimal import Decimal
from typing import Annotated, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, StringConstraints

DefaultT = TypeVar("DefaultT")

NUMBER = re.compile(r"-?[0-9]{1,12}(\.[0-9]{1,8})?")
ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")

_CODE = r"^[A-Za-z0-9][A-Za-z0-9_.+/-]*$"
_FACT_NAME = r"^[a-z][a-z0-9_]*$"
_SLUG = r"^[a-z0-9_-]+$"
_YEAR = r"^[0-9]{4}(-[0-9]{2})?$"
FORMS = {
    _CODE: "letters and digits, with no spaces and no signs but . _ + / or -",
    _FACT_NAME: "small letters, digits and underscores, starting with a letter",
    _SLUG: "small letters and digits, with hyphens between words",
    _YEAR: "a year such as 2030-31",
}


class Part(BaseModel):
    """A part of a tariff document. A misspelt key is a fault, not something to ignore."""

    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)


def added(default: DefaultT) -> DefaultT:
    """The default of a field that format version 1 lacked. At that default it is not written, so digests stand."""
    return Field(default, exclude_if=lambda value: value == default)


def plain(number: Decimal) -> str:
    """The number with all its places and no exponent."""
    return format(number, "f")


def _exact(value: object) -> Decimal:
    if isinstance(value, float):
        raise ValueError("give the number as text, so that it keeps its places")
    text = plain(value) if isinstance(value, Decimal) else str(value).strip()
    if not NUMBER.fullmatch(text):
        raise ValueError(f"“{text[:40]}” is not a number such as 121 or 0.9957")
    return Decimal(text)


def _day(value: object) -> object:
    # Left to itself, pydantic would read a bare number as seconds since 1970.
    if not isinstance(value, date) and not ISO_DATE.fullmatch(str(value).strip()):
        raise ValueError("this must be a date such as 2030-04-01")
    return value


def _text(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return plain(value)
    return str(value) if isinstance(value, int) else value


Number = Annotated[Decimal, BeforeValidator(_exact), PlainSerializer(plain, return_type=str, when_used="json")]
Day = Annotated[date, BeforeValidator(_day)]
Cell = Annotated[str, StringConstraints(min_length=1, max_length=200), BeforeValidator(_text)]
Formula = Annotated[str, StringConstraints(max_length=400), BeforeValidator(_text)]
Code = Annotated[str, StringConstraints(pattern=_CODE, max_length=60)]
FactName = Annotated[str, StringConstraints(pattern=_FACT_NAME, max_length=40)]
Slug = Annotated[str, StringConstraints(pattern=_SLUG, max_length=50)]
Year = Annotated[str, StringConstraints(pattern=_YEAR)]
Label = Annotated[str, StringConstraints(min_length=1, max_length=250)]
Short = Annotated[str, StringConstraints(max_length=100)]
Prose = Annotated[str, StringConstraints(max_length=2000)]
