import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from decimal import Decimal

from portal.core.readers.base import BadCellError, Cell, CellType, folded, quoted

PLAIN = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]{1,2})?")
GROUPED = re.compile(r"[1-9][0-9]{0,2}([, ][0-9]{3})+(\.[0-9]*)?")
EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
DECIMAL_POINT = re.compile(r"\.([0-9]{1,2}|[0-9]{4,})\b|,[0-9]{3}\.|\b0\.")
DECIMAL_COMMA = re.compile(r",([0-9]{1,2}|[0-9]{4,})\b|\.[0-9]{3},|\b0,")
SWAP_MARKS = str.maketrans(",.", ".,")
TOO_LARGE = 10**12


@dataclass(frozen=True)
class Number(CellType):
    """A Decimal, or with `places=0` an int. Its `unit` may be typed beside it."""

    places: int | None = None
    minimum: Decimal | int | None = None
    maximum: Decimal | int | None = None
    unit: str = ""
    # What this column's writer uses; blank where the file does not show it.
    decimal_mark: str = "."
    # Whether 1.2500 stays as it was typed, as a rate must.
    keeps_zeros: bool = False

    @property
    def label(self) -> str:  # type: ignore[override]
        return "Pounds" if self.unit == "£" else "Whole number" if self.places == 0 else "Number"

    def suited_to(self, texts: Collection[str], *, semicolons: bool) -> "Number":
        """Semicolons come from spreadsheets that are set to write 1.234,5, so such a file has to show its habit."""
        if not semicolons:
            return self
        if any(map(DECIMAL_POINT.search, texts)):
            return self
        return replace(self, decimal_mark="," if any(map(DECIMAL_COMMA.search, texts)) else "")

    def parse(self, cell: Cell) -> Decimal | int:
        number = self._read(cell)
        if abs(number) >= TOO_LARGE:
            raise BadCellError(f"{quoted(cell)} is too large.")
        if self.places is not None and number != round(number, self.places):
            wanted = f"has more than {self.places} decimal places" if self.places else "is not a whole number"
            raise BadCellError(f"{quoted(cell)} {wanted}.")
        if self.minimum is not None and number < self.minimum:
            raise BadCellError(f"{quoted(cell)} is less than {self.minimum}.")
        if self.maximum is not None and number > self.maximum:
            raise BadCellError(f"{quoted(cell)} is more than {self.maximum}.")
        return int(number) if self.places == 0 else Decimal(f"{number if self.keeps_zeros else number.normalize():f}")

    def _read(self, cell: Cell) -> Decimal:
        negative, digits = self._unwrap(folded(cell).lower())
        if isinstance(cell, str):
            if self._is_ambiguous(digits):
                raise BadCellError(
                    f"{quoted(cell)} is ambiguous: its “{digits[-4]}” could mark thousands or decimals. "
                    "Write it with no thousands separator, and no more decimal places than it needs."
                )
            if self.decimal_mark == ",":
                digits = digits.translate(SWAP_MARKS)
        if GROUPED.fullmatch(digits):
            digits = digits.replace(",", "").replace(" ", "")
        if len(digits) > 28 or not PLAIN.fullmatch(digits):
            hint = " Use a point for decimals." if DECIMAL_COMMA.search(digits) else ""
            raise BadCellError(f"{quoted(cell)} is not a number.{hint}")
        return -Decimal(digits) if negative else Decimal(digits)

    def _unwrap(self, text: str) -> tuple[bool, str]:
        """Whether it is negative, as -40 or (40), and its digits without the unit."""
        if self.unit:
            unit = folded(self.unit).lower()
            text = text.replace(unit, "", 1).strip() if unit == "£" else text.removesuffix(unit).strip()
        if text.startswith("(") and text.endswith(")"):
            return True, text[1:-1].strip()
        return text.startswith("-"), (text[1:].strip() if text.startswith(("-", "+")) else text)

    def _is_ambiguous(self, digits: str) -> bool:
        if not EITHER_WAY.fullmatch(digits):
            return False
        has_no_third_place = self.unit == "£" if self.places is None else self.places < 3
        return not self.decimal_mark or (has_no_third_place and digits[-4] == self.decimal_mark)


NUMBER, WHOLE_NUMBER, POUNDS = Number(), Number(places=0), Number(places=2, unit="£")
SIZE_MM = Number(places=0, minimum=1, maximum=3000, unit="mm")
RATE = Number(places=8, unit="£", keeps_zeros=True)
