"""The arithmetic that a quantity can be written in. It is parsed here, and never evaluated as code."""

import math
import operator
import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from charges.engine.faults import UnclearError
from charges.engine.rules.errors import HoleError

SUBTOTAL = "subtotal"
DAYS_IN_YEAR = "days_in_year"
_MAX_DEPTH = 10
_MAX_VALUE = 10**40
_TOKEN = re.compile(r"\s*((?:rate|table)\([^()]+\)|[0-9]{1,12}(?:\.[0-9]{1,8})?(?![0-9.])|[a-z][a-z0-9_]*|[-+*/(),])")
_OPERATIONS: dict[str, Callable[..., Fraction]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "max": max,
    "min": min,
    "round_up": lambda number: Fraction(math.ceil(number)),
}
_ARGUMENTS = {"max": 2, "min": 2, "round_up": 1}


class Name(NamedTuple):
    """A fact, or with `is_lookup` a rate or a table."""

    name: str
    is_lookup: bool = False


class Operation(NamedTuple):
    symbol: str
    operands: tuple["Node", ...]


Node = Fraction | Name | Operation


def parse(text: str) -> Node:
    tokens, position, text = [], 0, text.rstrip()
    while position < len(text):
        match = _TOKEN.match(text, position)
        if not match:
            raise UnclearError(f"In “{text}”, “{text[position:].strip()}” cannot be read.")
        tokens.append(match[1])
        position = match.end()
    return _Parser(text, tokens).whole()


class _Parser:
    def __init__(self, text: str, tokens: list[str]) -> None:
        self.text = text
        # Taken from the end. The empty token marks where the formula stops.
        self.tokens = ["", *reversed(tokens)]

    def whole(self) -> Node:
        node = self.sum(0)
        self.expect("")
        return node

    def sum(self, depth: int) -> Node:
        if depth > _MAX_DEPTH:
            raise UnclearError(f"“{self.text}” has too many brackets.")
        node = self.product(depth)
        while self.tokens[-1] in ("+", "-"):
            node = Operation(self.tokens.pop(), (node, self.product(depth)))
        return node

    def product(self, depth: int) -> Node:
        node = self.term(depth)
        while self.tokens[-1] in ("*", "/"):
            node = Operation(self.tokens.pop(), (node, self.term(depth)))
        return node

    def term(self, depth: int) -> Node:
        token = self.tokens.pop()
        if token == "(":
            node = self.sum(depth + 1)
            self.expect(")")
            return node
        if token in _ARGUMENTS:
            operands: list[Node] = []
            while len(operands) < _ARGUMENTS[token]:
                self.expect("," if operands else "(")
                operands.append(self.sum(depth + 1))
            self.expect(")")
            return Operation(token, tuple(operands))
        if token.startswith(("rate(", "table(")):
            return Name(token.partition("(")[2][:-1].strip(), is_lookup=True)
        if token[:1].isalnum():
            return Fraction(token) if token[0].isdigit() else Name(token)
        raise UnclearError(f"“{self.text}” lacks a number, a fact or a rate.")

    def expect(self, wanted: str) -> None:
        if (found := self.tokens.pop()) != wanted:
            cause = f"lacks a “{wanted}”" if wanted else f"has a stray “{found}”"
            raise UnclearError(f"“{self.text}” {cause}.")


def names_in(node: Node) -> Iterator[Name]:
    if isinstance(node, Name):
        yield node
    elif isinstance(node, Operation):
        for operand in node.operands:
            yield from names_in(operand)


def numbers_in(node: Node) -> Iterator[Fraction]:
    if isinstance(node, Fraction):
        yield node
    elif isinstance(node, Operation):
        for operand in node.operands:
            yield from numbers_in(operand)


def fold(node: Node, value_of: Callable[[Name], Node]) -> Node:
    """Work out all that can be. A name that `value_of` hands back stays in the formula."""
    if isinstance(node, Name):
        return value_of(node)
    if not isinstance(node, Operation):
        return node
    operands = tuple(fold(operand, value_of) for operand in node.operands)
    if any(isinstance(operand, tuple) for operand in operands):
        return Operation(node.symbol, operands)
    try:
        value = _OPERATIONS[node.symbol](*operands)
    except ZeroDivisionError:
        raise HoleError("A formula in the tariff divides by zero.") from None
    if abs(value.numerator) > _MAX_VALUE * value.denominator or value.denominator > _MAX_VALUE**5:
        raise HoleError("A formula in the tariff gives a number that is too large.")
    return value


def evaluate(node: Node, value_of: Callable[[Name], Node]) -> Fraction:
    value = fold(node, value_of)
    if not isinstance(value, Fraction):
        raise HoleError("A formula in the tariff depends on something with no value.")
    return value
