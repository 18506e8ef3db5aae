"""The one reader of each kind of value, for pages, files and the API. Each reads what people write, or says why not."""

from portal.core.readers.base import BadCellError, Cell, CellType
from portal.core.readers.dates import DATE, MONTH, Date, Month
from portal.core.readers.facts import reader_for
from portal.core.readers.numbers import NUMBER, POUNDS, RATE, SIZE_MM, WHOLE_NUMBER, Number
from portal.core.readers.words import CODE, EMAIL, IDENTIFIER, POSTCODE, SPID, TEXT, YES_NO, Choice, Identifier, Text

__all__ = [
    "CODE",
    "DATE",
    "EMAIL",
    "IDENTIFIER",
    "MONTH",
    "NUMBER",
    "POSTCODE",
    "POUNDS",
    "RATE",
    "SIZE_MM",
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
    "reader_for",
]
