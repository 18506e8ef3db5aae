"""JSON in which a number is never a float, and which cannot hold what a database would choke on."""

import json
import re
from decimal import Decimal, InvalidOperation
from typing import IO, Any, NoReturn

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from rest_framework import parsers, renderers
from rest_framework.exceptions import ParseError
from rest_framework.utils import encoders

MAX_DIGITS = 40
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class JSONParser(parsers.JSONParser):
    def parse(self, stream: IO[bytes], media_type: str | None = None, parser_context: object = None) -> Any:
        body = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
        if len(body) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise RequestDataTooBig
        try:
            data = json.loads(body, parse_float=_decimal, parse_int=_integer, parse_constant=_refuse_number)
        except RecursionError:
            _refuse_depth()
        except ValueError as error:
            raise ParseError(f"The body is not JSON: {error}.") from error
        _check(data, depth=1)
        return data


class Encoder(encoders.JSONEncoder):
    def default(self, obj: object) -> object:
        return f"{obj:f}" if isinstance(obj, Decimal) else super().default(obj)


class JSONRenderer(renderers.JSONRenderer):
    encoder_class = Encoder


def _decimal(text: str) -> Decimal:
    try:
        number = Decimal(text)
    except InvalidOperation:
        _refuse_number(text)
    if len(text) > 2 * MAX_DIGITS or not -10 * MAX_DIGITS < number.adjusted() < MAX_DIGITS:
        _refuse_number(text)
    return number


def _integer(text: str) -> int:
    return int(text) if len(text) <= MAX_DIGITS else _refuse_number(text)


def _refuse_number(text: str) -> NoReturn:
    raise ParseError(f"{text[:20]} is not a number that can be used. The limit is {MAX_DIGITS} digits.")


def _refuse_depth() -> NoReturn:
    raise ParseError(f"The JSON is nested too deeply. The limit is {settings.SLUICE_MAX_JSON_DEPTH} levels.")


def _check(value: object, *, depth: int) -> None:
    if isinstance(value, str) and UNSTORABLE.search(value):
        raise ParseError("The body holds a NUL character or half of a surrogate pair, which cannot be stored.")
    if isinstance(value, dict | list):
        if depth > settings.SLUICE_MAX_JSON_DEPTH:
            _refuse_depth()
        for inner in (*value, *value.values()) if isinstance(value, dict) else value:
            _check(inner, depth=depth + 1)
