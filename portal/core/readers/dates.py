import calendar
import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime

from django.utils import timezone

from portal.core.readers.base import BadCellError, Cell, CellType, folded, quoted

MONTHS = {name.lower(): index % 13 for index, name in enumerate([*calendar.month_name, *calendar.month_abbr]) if name}
MONTHS["sept"] = 9
TIME = re.compile(r"[ t]+\d{1,2}:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?$")
WITH_ZONE = re.compile(r"\d{4}-\d\d-\d\d[ t][\d:.]+(z|[+-]\d\d(:?\d\d)?)")
YEAR = r"(?P<year>\d{4}|\d\d)"
SPELLINGS = [
    re.compile(r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"),
    re.compile(r"(?P<year>(19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)"),
    re.compile(rf"(?P<day>\d\d?)[-/.](?P<month>\d\d?)[-/.]{YEAR}"),
    re.compile(rf"([a-z]+,? )?(?P<day>\d\d?)(st|nd|rd|th)?[-/ ]?(?P<month>[a-z]+)[-/., ]*{YEAR}"),
    re.compile(r"([a-z]+,? )?(?P<month>[a-z]+)\.? (?P<day>\d\d?)(st|nd|rd|th)?,? (?P<year>\d{4})"),
]
MONTH_SPELLINGS = [
    re.compile(r"(?P<year>\d{4})[-/.](?P<month>\d\d?)"),
    re.compile(r"(?P<month>\d\d?)[-/.](?P<year>\d{4})"),
    re.compile(rf"(?P<month>[a-z]+)[-/., ]+{YEAR}"),
]
SLASHED = re.compile(r"(\d\d?)/(\d\d?)/\d+")


@dataclass(frozen=True)
class Date(CellType):
    """Day first, as in Britain. American spreadsheets leave out leading zeros, so 4/1/2026 needs more to go on."""

    shown_day_first: bool = False
    label = "Date"

    def suited_to(self, texts: Collection[str], *, semicolons: bool) -> "Date":
        return type(self)(any(int(match[1]) > 12 for match in map(SLASHED.match, texts) if match))

    def parse(self, cell: Cell) -> date:
        text = folded(cell).lower()
        if WITH_ZONE.fullmatch(text):
            return _london_date(text)
        text = TIME.sub("", text)
        self._refuse_month_first(text)
        if match := next(filter(None, (spelling.fullmatch(text) for spelling in SPELLINGS)), None):
            return _date_of(match, cell)
        if re.fullmatch(r"\d{5}(\.\d+)?", text):
            raise BadCellError(f"{quoted(cell)} is a spreadsheet's number for a date. Format the column as dates.")
        raise BadCellError(f"{quoted(cell)} is not a date. Write it as 31/01/2026 or 2026-01-31.")

    def _refuse_month_first(self, text: str) -> None:
        if not (match := SLASHED.fullmatch(text)):
            return
        day, month = int(match[1]), int(match[2])
        if day <= 12 < month <= 31:
            raise BadCellError(f"{quoted(text)} has the month first. Write the day first, as in 31/01/2026.")
        unpadded = len(match[1]) == 1 or len(match[2]) == 1
        if unpadded and not self.shown_day_first and day != month and 0 < day <= 12 and 0 < month <= 12:
            raise BadCellError(
                f"{quoted(text)} is ambiguous: it could be {day} {calendar.month_name[month]} or "
                f"{month} {calendar.month_name[day]}. Write the day first with two digits each, as in 03/04/2026."
            )


class Month(Date):
    """The first day of a month that is given by name, by number or by any date in it."""

    label = "Month"

    def parse(self, cell: Cell) -> date:
        text = folded(cell).lower()
        if match := next(filter(None, (spelling.fullmatch(text) for spelling in MONTH_SPELLINGS)), None):
            return _date_of(match, cell)
        if not any(spelling.match(text) for spelling in SPELLINGS):
            raise BadCellError(f"{quoted(cell)} is not a month. Write it as 2026-01 or January 2026.")
        return super().parse(cell).replace(day=1)


def _date_of(match: re.Match[str], cell: Cell) -> date:
    year = int(match["year"]) + (2000 if len(match["year"]) == 2 else 0)
    if not 1900 <= year < 2200:
        raise BadCellError(f"{quoted(cell)} is not in a year from 1900 to 2199.")
    try:
        return date(year, MONTHS.get(match["month"]) or int(match["month"]), int(match.groupdict().get("day", 1)))
    except ValueError:
        raise BadCellError(f"{quoted(cell)} is not a real date.") from None


def _london_date(text: str) -> date:
    try:
        return timezone.localdate(datetime.fromisoformat(text.upper()))
    except (ValueError, OverflowError):
        raise BadCellError(f"{quoted(text.upper())} is not a real date.") from None


DATE, MONTH = Date(), Month()
