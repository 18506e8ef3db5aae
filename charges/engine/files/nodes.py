"""YAML to and from plain lists, mappings and text. No scalar is ever guessed to be a number."""

import codecs
import re
from collections.abc import Iterator
from io import StringIO
from typing import NoReturn, TypeAlias

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError
from ruamel.yaml.tag import Tag

from charges.engine.faults import Fault, Path, TariffError

Node: TypeAlias = "str | list[Node] | dict[str, Node] | None"

MAX_BYTES = 1_000_000
MAX_DEPTH = 12
MAX_VALUES = 60_000
_LINE_WIDTH = 130
_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")
_TEXT = Tag(suffix="tag:yaml.org,2002:str")


def parse(source: str | bytes) -> tuple[Node, dict[Path, int], list[Fault]]:
    """The data, the line on which each part of it starts, and any keys given twice."""
    # Text pasted from a PDF or a web page brings no-break spaces, which look like any other.
    text = _decoded(source).replace("\xa0", " ")
    try:
        return _Builder(YAML(typ="safe").parse(text)).document()
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or "it holds a character that is not allowed"
        cause = "indent with spaces, not tabs" if "'\\t'" in cause else cause
        _refuse(f"This is not valid YAML: {cause}.", mark.line + 1 if mark else None)
    except TariffError:
        raise
    except (ValueError, OverflowError, AssertionError):  # how the parser meets a bad escape or version
        _refuse("This is not valid YAML: an escape or a directive in it cannot be read.")


def _decoded(source: str | bytes) -> str:
    if len(source) > MAX_BYTES:
        _refuse(f"The file is too large: the limit is {MAX_BYTES // 1_000_000} MB.")
    if isinstance(source, str):
        return source.removeprefix("\ufeff").encode(errors="replace").decode()
    is_utf16 = source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return source.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        if is_utf16 or not source.decode(errors="ignore").isascii():
            _refuse("The file mixes character encodings. Save it as UTF-8.", source.count(b"\n", 0, error.start) + 1)
        return source.decode("cp1252", errors="replace")


def _refuse(message: str, line: int | None = None) -> NoReturn:
    raise TariffError([Fault(message, line=line)]) from None


class _Builder:
    def __init__(self, stream: Iterator[events.Event]) -> None:
        self.stream = stream
        self.lines: dict[Path, int] = {}
        self.faults: list[Fault] = []
        self.values = 0

    def document(self) -> tuple[Node, dict[Path, int], list[Fault]]:
        next(self.stream)
        if isinstance(next(self.stream), events.StreamEndEvent):
            _refuse("The file is empty.")
        data = self.node(next(self.stream), ())
        next(self.stream)
        if not isinstance(after := next(self.stream), events.StreamEndEvent):
            _refuse("A file holds one tariff year.", after.start_mark.line + 1)
        return data, self.lines, self.faults

    def node(self, event: events.Event, path: Path) -> Node:
        line = event.start_mark.line + 1
        self.lines.setdefault(path, line)
        self.values += 1
        if self.values > MAX_VALUES:
            _refuse(f"The file is too large: it holds over {MAX_VALUES:,} values.", line)
        if len(path) > MAX_DEPTH:
            _refuse(f"The file is nested too deeply: the limit is {MAX_DEPTH} levels.", line)
        if isinstance(event, events.AliasEvent):
            _refuse("Aliases (*name) are not allowed. Share rules through a rule group.", line)
        if isinstance(event, events.ScalarEvent):
            if _UNSTORABLE.search(event.value):
                _refuse("The text holds a character that cannot be stored.", line)
            return event.value if event.value or event.style else None
        if isinstance(event, events.MappingStartEvent):
            return self.mapping(path)
        items: list[Node] = []
        while not isinstance(event := next(self.stream), events.SequenceEndEvent):
            items.append(self.node(event, (*path, len(items))))
        return items

    def mapping(self, path: Path) -> dict[str, Node]:
        data: dict[str, Node] = {}
        while not isinstance(event := next(self.stream), events.MappingEndEvent):
            line = event.start_mark.line + 1
            if not isinstance(event, events.ScalarEvent):
                _refuse("A key must be plain text.", line)
            key = str(self.node(event, path) or "")
            if key in data:
                self.faults.append(Fault(f"“{key[:40]}” is given twice.", line=line))
            # Choices and conditions are written as mappings, and a fault names one by its position.
            self.lines[*path, key] = self.lines[*path, len(data)] = line
            value = self.node(next(self.stream), (*path, key))
            if value is not None:
                data[key] = value
            else:
                hint = "Give it one, or, if it is part of a text that holds a comma, put the text in quotes."
                self.faults.append(Fault(f"“{key[:40]}” has no value. {hint}", line=line))
        return data


def emit(data: object) -> str:
    yaml, output = YAML(pure=True), StringIO()
    yaml.width = 100_000
    yaml.indent(mapping=2, sequence=4, offset=2)
    body = _events(data, in_line=False)
    opening = [events.StreamStartEvent(), events.DocumentStartEvent(explicit=False)]
    closing = [events.DocumentEndEvent(explicit=False), events.StreamEndEvent()]
    yaml.emit([*opening, *body, *closing], output)
    # Written as an escape, a no-break space that is meant survives being read back.
    return output.getvalue().replace("\xa0", "\\_")


class Row(list[object]):
    """A list that stays on one line, however long."""


def _events(data: object, *, in_line: bool) -> Iterator[events.Event]:
    if not isinstance(data, dict | list):
        text = ("yes" if data else "no") if isinstance(data, bool) else str(data)
        style = '"' if not text or not text.isprintable() or "?" in text else None
        yield events.ScalarEvent(None, _TEXT, (True, True, True), text, style=style)
        return
    in_line = in_line or isinstance(data, Row) or len(repr(data)) < _LINE_WIDTH
    if isinstance(data, list):
        yield events.SequenceStartEvent(None, None, implicit=True, flow_style=in_line)
        for item in data:
            yield from _events(item, in_line=in_line)
        yield events.SequenceEndEvent()
    else:
        yield events.MappingStartEvent(None, None, implicit=True, flow_style=in_line)
        for key, value in data.items():
            yield from _events(key, in_line=in_line)
            yield from _events(value, in_line=in_line)
        yield events.MappingEndEvent()
