import re
import unicodedata
from dataclasses import dataclass

from portal.core.readers import Cell

UNSEEN = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u00ad\u200b\u200e\u200f\ufeff]")
SPACES = re.compile(r"[\t\u00a0\u2007\u202f]")
MADE_INERT = re.compile(r"'[=+\-@]")
KEPT_AS_TEXT = re.compile(r'="([^"]*)"')


@dataclass
class Grid:
    """A file's cells before anything is known of their meaning. Blank rows are left out."""

    lines: list[tuple[int, list[Cell]]]
    name: str = ""
    separator: str = ""
    warning: str = ""


def tidy(text: str) -> str:
    """The text as its writer saw it, without what editors and spreadsheets add unseen."""
    if not (text.isascii() and text.isprintable()):
        text = SPACES.sub(" ", UNSEEN.sub("", unicodedata.normalize("NFC", text)))
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.strip()
    if text.startswith(("'", "=")):
        if MADE_INERT.match(text):
            return text[1:]
        if match := KEPT_AS_TEXT.fullmatch(text):
            return match[1]
    return text


def without_trailing_blanks(cells: list[Cell]) -> list[Cell]:
    while cells and cells[-1] == "":
        cells.pop()
    return cells
