"""The types that a column can have. Each reads a cell as people write it, or says why it cannot."""

from portal.files.cells.base import BadCellError, Cell, CellType
from portal.files.cells.dates import DATE, MONTH, Date, Month
from portal.files.cells.numbers import NUMBER, POUNDS, WHOLE_NUMBER, Number
from portal.files.cells.words import CODE, EMAIL, IDENTIFIER, SPID, TEXT, YES_NO, Choice, Identifier, Text

__all__ = [
    "CODE",
    "DATE",
    "EMAIL",
    "IDENTIFIER",
    "MONTH",
    "NUMBER",
    "POUNDS",
    "SPID",
    "TEXT",
    "WHOLE_NUMBER",
    "YES_NO",
    "BadCellError",
    "Cell",
    "CellType",
    "Choice",
    "Date",
    "Identifier",
    "Month",
    "Number",
    "Text",
]
