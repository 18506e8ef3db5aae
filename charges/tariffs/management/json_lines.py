"""Cases and results as JSON Lines. Numbers are read as Decimal, never as float."""

import codecs
import json
from collections.abc import Iterator
from decimal import Decimal
from io import BufferedIOBase, IncrementalNewlineDecoder
from json.encoder import encode_basestring_ascii

from charges.engine import Explanation, Line, Result
from charges.tariffs.queries.prices import PriceList, invalid

MAX_LINE_LENGTH = 1_000_000
CHUNK_BYTES = 1 << 16
MAX_TEMPLATES = 20_000


def _refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is not a number")


_decode = json.JSONDecoder(parse_float=Decimal, parse_constant=_refuse_constant).decode


def answers(source: BufferedIOBase, prices: PriceList) -> Iterator[str]:
    """The results for as much input as has arrived, so that a caller on a pipe is answered line by line."""
    writer, number = ResultWriter(), 0
    for lines in _batches(source):
        results = []
        for line in lines:
            number += 1
            if not line or line.isspace():
                continue
            try:
                case = _read(line)
            except ValueError as error:
                results.append(writer.text(None, invalid(f"Line {number} {error}.")))
            else:
                results.append(writer.text(case.get("id") if type(case) is dict else None, prices.price(case)))
        yield "".join(results)


def _read(line: str) -> object:
    if len(line) > MAX_LINE_LENGTH:
        raise ValueError(f"is longer than the limit of {MAX_LINE_LENGTH:,} characters")
    try:
        return _decode(line.lstrip("\ufeff"))
    except json.JSONDecodeError as error:
        raise ValueError(f"is not JSON: {error.msg.lower()} at character {error.pos + 1}") from None
    except RecursionError:
        raise ValueError("is nested too deeply") from None
    except (ValueError, ArithmeticError):
        raise ValueError("holds a number that cannot be used") from None


def _batches(source: BufferedIOBase) -> Iterator[list[str]]:
    chunk = source.read1(CHUNK_BYTES)
    characters = codecs.getincrementaldecoder(json.detect_encoding(chunk))(errors="replace")
    decoder = IncrementalNewlineDecoder(characters, translate=True)
    rest = ""
    while chunk:
        *lines, rest = (rest + decoder.decode(chunk)).split("\n")
        # Only enough of an overlong line is kept to refuse it.
        rest = rest[: MAX_LINE_LENGTH + 1]
        yield lines
        chunk = source.read1(CHUNK_BYTES)
    yield [rest + decoder.decode(b"", final=True)]


class ResultWriter:
    """Writes what `Result.as_json` gives, encoding each explanation once however many lines share it."""

    def __init__(self) -> None:
        self._openings: dict[int, tuple[str, Explanation]] = {}

    def text(self, case_id: object, result: Result) -> str:
        name = encode_basestring_ascii(case_id) if type(case_id) is str else _any_id(case_id)
        if result.net is None or result.figures:
            return f'{{"id": {name}, {json.dumps(result.as_json())[1:]}\n'
        lines = ", ".join(map(self._line, result.lines))
        return f'{{"id": {name}, "status": "priced", "net": "{result.net!s}", "lines": [{lines}]}}\n'

    def _line(self, line: Line) -> str:
        explanation, quantity, amount, days, days_in_year = line
        opening = (self._openings.get(id(explanation)) or self._remember(explanation))[0]
        period = "" if days is None else f', "days": {days}, "days_in_year": {days_in_year}'
        return f'{opening}, "quantity": "{quantity:f}", "amount": "{amount!s}"{period}}}'

    def _remember(self, explanation: Explanation) -> tuple[str, Explanation]:
        if len(self._openings) >= MAX_TEMPLATES:
            self._openings.clear()
        fixed = {name: value for name, value in explanation.json.items() if name not in ("quantity", "amount")}
        # The explanation is kept too, so that nothing else can take its id.
        self._openings[id(explanation)] = entry = (json.dumps(fixed)[:-1], explanation)
        return entry


def _any_id(case_id: object) -> str:
    if type(case_id) in (int, Decimal):
        return str(case_id)
    try:
        return json.dumps(case_id, default=str)
    except RecursionError:
        return "null"
