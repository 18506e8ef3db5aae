"""Bytes to text. Unicode is recognised; the only code page assumed is the one that British Windows saves in."""

import codecs
import re

from portal.files.limits import FileError

MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
UTF8_LETTER = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# What other code pages look like when they are read as Windows-1252: runs of accents, and symbols inside words.
GARBLED = re.compile(r"[\ufffdƒˆ‡‰˜]|[^\x00-\x7f\xa0‘’“”–—…£]{3}|[£³¹¥¯¿¼¾Ž][a-z]{3}|[a-z][³¹¿¼¾†][a-z]")
ADVICE = "Save the file as “CSV UTF-8” or as an Excel workbook."
ASSUMED = "The file is not in Unicode, so it was read as Windows-1252. Check any accented letters."


def decode(content: bytes) -> tuple[str, str]:
    """The text, and a warning if its encoding had to be assumed."""
    marked = next((name for mark, name in MARKS if content.startswith(mark)), None) or _unmarked_utf16(content)
    try:
        return content.decode(marked or "utf-8"), ""
    except UnicodeDecodeError as error:
        if marked or UTF8_LETTER.search(content):
            line = content.count(b"\n", 0, error.start) + 1
            raise FileError(f"Line {line} has a character in another encoding than the rest. {ADVICE}") from None
    text = content.decode("cp1252", errors="replace")
    if garbled := GARBLED.search(text):
        line = text.count("\n", 0, garbled.start()) + 1
        raise FileError(f"Line {line} is in an encoding that cannot be told for certain. {ADVICE}")
    return text, ASSUMED


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:200]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) * 0.8:
            return name
    return None
