import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from portal.core.readers.base import BadCellError, Cell, CellType, as_text, folded, key_of, quoted

SCIENTIFIC = re.compile(r"\d([.,]\d+)?E\+\d+|\d[.,]\d+E\d+", re.IGNORECASE)
SHOWN_AS_NUMBER = re.compile(r"[1-9]\d*\.0|[1-9]\d{0,2}([, ]\d{3})+")
FLAGS = dict.fromkeys(["yes", "y", "true", "t", "1", "1.0"], True)
FLAGS |= dict.fromkeys(["no", "n", "false", "f", "0", "0.0"], False)


@dataclass(frozen=True)
class Text(CellType):
    max_length: int = 200

    def parse(self, cell: Cell) -> str:
        text = as_text(cell)
        if len(text) > self.max_length:
            raise BadCellError(f"{quoted(text)} is longer than {self.max_length} characters.")
        return text


@dataclass(frozen=True)
class Identifier(Text):
    """A serial or a reference: text, even where it looks like a number."""

    max_length: int = 60

    def parse(self, cell: Cell) -> str:
        text = folded(cell)
        if SCIENTIFIC.fullmatch(text) or (isinstance(cell, float) and abs(cell) >= 1e15):
            raise BadCellError(
                f"{quoted(text)} has been turned into a number by a spreadsheet, and has lost digits. "
                "Format the column as text and enter it again."
            )
        return super().parse(re.sub(r"[, ]|\.0$", "", text) if SHOWN_AS_NUMBER.fullmatch(text) else text)


class Spid(Identifier):
    label = "SPID"

    def parse(self, cell: Cell) -> str:
        return super().parse(cell).replace(" ", "").upper()


class Postcode(Text):
    label = "Postcode"

    def parse(self, cell: Cell) -> str:
        return super().parse(tidy_postcode(folded(cell)))


def tidy_postcode(text: str) -> str:
    """In capitals, with the one space before the last three characters of a whole postcode."""
    packed = "".join(text.split()).upper()
    is_whole = 5 <= len(packed) <= 7 and packed[-3].isdigit() and packed[-2:].isalpha()
    return f"{packed[:-3]} {packed[-3:]}" if is_whole else " ".join(text.upper().split())


class Code(Text):
    label = "Code"

    def parse(self, cell: Cell) -> str:
        code = folded(cell).lower()
        if not re.fullmatch(r"[a-z0-9_-]+", code) or len(code) > self.max_length:
            raise BadCellError(
                f"{quoted(cell)} is not a code. A code has up to {self.max_length} letters, digits and hyphens."
            )
        return code


class Email(CellType):
    label = "Email address"

    def parse(self, cell: Cell) -> str:
        address = Text(254).parse(folded(cell))
        try:
            validate_email(address)
        except ValidationError:
            raise BadCellError(f"{quoted(cell)} is not an email address.") from None
        return address


class YesNo(CellType):
    label = "Yes or no"

    def parse(self, cell: Cell) -> bool:
        flag = FLAGS.get(folded(cell).lower().rstrip("."))
        if flag is None:
            raise BadCellError(f"{quoted(cell)} is not yes or no.")
        return flag


class Choice(CellType):
    """One of some values, given as itself or, where `choices` maps values to labels, as its label."""

    def __init__(self, choices: Mapping[str, str] | Iterable[str]) -> None:
        labels = choices if isinstance(choices, Mapping) else {value: value for value in choices}
        self.labels = labels
        self.values = list(labels)
        self.label = f"One of: {', '.join(self.values)}"
        self._by_key = {self._key(str(label)): value for value, label in labels.items()}
        # A spreadsheet takes the band 50+ for the number 50.
        self._by_key |= {value[:-1]: value for value in labels if re.fullmatch(r"\d+\+", value)}
        self._by_key |= {self._key(value): value for value in labels}

    @staticmethod
    def _key(cell: Cell) -> str:
        # Punctuation between digits matters: the band 0-3 is not 03.
        text = folded(cell).removesuffix(".0")
        return text.replace(" ", "").lower() if text[:1].isdigit() else key_of(text)

    def parse(self, cell: Cell) -> str:
        if (value := self._by_key.get(self._key(cell))) is None:
            if re.fullmatch(r"\d{4}-\d\d-\d\d|\d\d-[A-Z][a-z]{2}|[A-Z][a-z]{2}-\d\d", as_text(cell)):
                raise BadCellError(
                    f"{quoted(cell)} has been turned into a date by a spreadsheet. Format the column as text."
                )
            raise BadCellError(f"{quoted(cell)} is not one of: {', '.join(self.values)}.")
        return value


TEXT, IDENTIFIER, SPID, CODE, EMAIL, YES_NO = Text(), Identifier(), Spid(), Code(30), Email(), YesNo()
POSTCODE = Postcode(max_length=10)
