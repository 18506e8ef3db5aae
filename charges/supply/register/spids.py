"""Supply point identifiers, and their two check characters."""

import re

from portal.core.errors import RefusalError

_SHAPE = re.compile(r"[0-9]{9}[0-9X][WS][0-9][0-9X]")
_WORTH = {**{str(digit): digit for digit in range(10)}, "X": 10, "W": 1, "S": 2}


def normalise(text: str) -> str:
    return "".join(text.split()).upper()


def is_well_formed(spid: str) -> bool:
    return bool(_SHAPE.fullmatch(spid))


def clean(text: str) -> str:
    """The SPID as the register holds it. Only its shape can refuse it: see `typing_warning`."""
    if not is_well_formed(spid := normalise(text)):
        raise RefusalError(not_a_spid(text), field="spid")
    return spid


def not_a_spid(text: str) -> str:
    return f"“{' '.join(text.split())[:40]}” is not a SPID. A SPID has 13 characters, such as 3999001003W15."


def typing_warning(spid: str) -> str:
    """The rule was fitted to public samples, not read from a specification, so it warns and never refuses."""
    if is_well_formed(spid) and spid != make(spid[:9], spid[10], spid[11]):
        return f"The check characters of {spid} do not add up, so it may have been mistyped."
    return ""


def make(core: str, category: str = "W", version: str = "1") -> str:
    """Adds the check characters to nine digits, W or S, and a version digit."""
    first = _check_character(core)
    return f"{core}{first}{category}{version}{_check_character(first + category + version)}"


def _check_character(characters: str) -> str:
    weights = range(len(characters) + 1, 1, -1)
    return "0123456789X"[-sum(_WORTH[c] * weight for c, weight in zip(characters, weights, strict=True)) % 11]
