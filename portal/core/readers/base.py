import re
import unicodedata
from collections.abc import Collection
from decimal import Decimal
from typing import Any

# A workbook's dates arrive as ISO text, and its numbers as floats.
Cell = str | float | bool


class BadCellError(ValueError):
    """A cell that its column cannot hold. The message is a whole sentence."""


class CellType:
    label = "Text"

    def parse(self, cell: Cell) -> Any:
        """The value of a cell that is not blank."""
        raise NotImplementedError

    def suited_to(self, texts: Collection[str], *, semicolons: bool) -> "CellType":
        """This type, having learnt from a whole column how its writer spells things."""
        return self


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    # A spreadsheet keeps 15 digits. Any more are the float's noise.
    return f"{Decimal(f'{cell:.15g}'):f}"


def folded(cell: Cell) -> str:
    """The text with full-width and other look-alike characters made plain."""
    text = as_text(cell)
    return text if text.isascii() else re.sub("[‐-―−]", "-", unicodedata.normalize("NFKC", text))


def key_of(cell: Cell) -> str:
    """What is left of a heading or a keyword once case, spacing and punctuation are set aside."""
    return re.sub(r"[^\w+]|_", "", folded(cell).casefold())


def quoted(cell: Cell) -> str:
    text = as_text(cell)
    return f"“{text if len(text) <= 40 else text[:40] + '…'}”"
