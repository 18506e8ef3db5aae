"""How the apps that make charges offer their past work for repricing: a draft's impact, and a correction's.

Each registers one `PastWork` from its `AppConfig.ready()`.
"""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import NamedTuple, Protocol

from charges.tariffs.models import TariffYear, YearKind
from portal.accounts.models import User, Wholesaler


class Repriced(NamedTuple):
    """One work order, or one supply point's month: what stands charged for it, and what it would cost."""

    key: str  # the source's own name for it, which `rebill` is handed back
    label: str
    url: str
    retailer_id: int
    service: str
    day: date
    old_pence: int
    new_pence: int | None  # None where the tariff gives it no price, and `message` says why
    message: str = ""


class PastWork(Protocol):
    code: str

    def count(self, wholesaler: Wholesaler, first: date, last: date) -> int:
        """About how many items `reprice` will give, for the progress bar."""

    def reprice(self, year: TariffYear, first: date, last: date) -> Iterator[Repriced]:
        """The wholesaler's charged work whose tariff date is in the period, priced under `year`. Writes nothing.

        `year` may be a draft, and its own dates may lie after the period. Days outside the period keep their price.
        """

    def rebill(
        self, year: TariffYear, keys: Sequence[str], *, reason: str, actor: User | None, now: datetime
    ) -> dict[str, str]:
        """Brings these items' charges into line with `year`, or a later version that is due. A repeat changes nothing.

        Returns a sentence, by key, for each item whose old charge still stands.
        """


SOURCES: dict[str, PastWork] = {}


# By the kind of tariff that priced their work. Nothing is billed by a retail scheme.
SOURCES_BY_KIND: dict[str, dict[str, PastWork]] = {
    YearKind.WHOLESALE: SOURCES,
    YearKind.NEW_APPOINTEE: {},
    YearKind.RETAIL: {},
}


def register(source: PastWork, *, kind: str = YearKind.WHOLESALE) -> None:
    SOURCES_BY_KIND[kind][source.code] = source
