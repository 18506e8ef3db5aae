"""The tariff files that ship with the product, read once, and short ways to price against them."""

from decimal import Decimal
from functools import cache
from pathlib import Path

from charges.engine import compile_tariff, price, read_yaml

ROOT = Path(__file__).parents[3]
FILES = sorted((ROOT / "charges/tariffs/data").glob("*.yaml"))
DOCUMENTS = {document.key: document for document in (read_yaml(path.read_bytes()) for path in FILES)}


@cache
def shipped(key):
    return compile_tariff(DOCUMENTS[key])


def answer(tariff, service, facts):
    """The net of a priced result, or else its status."""
    result = price(tariff, service, facts)
    return result.net if result.is_priced else result.status.value


def answers_of(key):
    return lambda service, **facts: answer(shipped(key), service, facts)


def pounds(*amounts):
    """The sum of lines that are each rounded to the penny, half away from zero."""
    return sum(Decimal(amount).quantize(Decimal("0.01"), "ROUND_HALF_UP") for amount in amounts)
