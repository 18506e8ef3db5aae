"""How higher apps take part in publishing: they check a year beforehand, and hear of it afterwards."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from typing import NamedTuple

from charges.engine import Fault, Result, Tariff
from charges.tariffs.models import TariffYear, YearKind
from portal.accounts.models import Retailer, Wholesaler


class Link(NamedTuple):
    label: str
    url: str


class Live(NamedTuple):
    """Rows that a tariff will have to price, and that are all priced alike. `examples` are one or more of them."""

    noun: str
    service: str
    number: int
    examples: Callable[[], Sequence[Link]]
    price: Callable[[Tariff], Result]
    # Whether a quotation is an ordinary way to price them.
    can_be_quoted: bool = False


Census = Callable[[Wholesaler, date, date], Iterable[Live]]
Listener = Callable[[TariffYear, datetime], None]
Check = Callable[[Tariff], Iterable[Fault]]
Customers = Callable[[Wholesaler, date], Iterable[Retailer]]

LISTENERS: list[Listener] = []
CHECKS: list[Check] = []
CUSTOMERS: list[Customers] = []
# By the kind of tariff that prices their rows.
CENSUSES: dict[str, list[Census]] = {kind: [] for kind in YearKind}


def on_publish(listener: Listener) -> None:
    """Call it from `AppConfig.ready()`. The listener runs inside the transaction that publishes."""
    if listener not in LISTENERS:
        LISTENERS.append(listener)


def before_publish(check: Check) -> None:
    """Call it from `AppConfig.ready()`. The check gives what its app would misread, ignore or fail to store.

    A fault needs only its message and its `path`, such as `("services", 2, "process")`. Its place, its line in a file
    and its link in the admin all follow from that.
    """
    if check not in CHECKS:
        CHECKS.append(check)


def tell_of_publication(customers: Customers) -> None:
    """Call it from `AppConfig.ready()`. It gives the retailers who deal with a wholesaler on any day from a date."""
    if customers not in CUSTOMERS:
        CUSTOMERS.append(customers)


def must_price(census: Census, *, kind: str = YearKind.WHOLESALE) -> None:
    """Call it from `AppConfig.ready()`. The census gives the rows that a tariff for those days would price."""
    if census not in CENSUSES[kind]:
        CENSUSES[kind].append(census)
