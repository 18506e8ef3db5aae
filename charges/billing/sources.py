"""Where charges come from. An app that posts to the ledger registers a `ChargeSource` when Django starts."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from charges.billing.checking import EVERYTHING, Finding, Scope
from charges.billing.models import Charge, ChargeBatch, Discrepancy, Dispute, Explanation, Payment
from portal.accounts.models import User, Wholesaler


@dataclass(frozen=True)
class Held:
    """Something that should be billed and cannot be yet."""

    what: str
    reason: str
    url: str = ""
    retailer: str = ""


@dataclass(frozen=True)
class Evidence:
    """A small table, such as a work order's visits or a meter's reads, in words fit to show."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Origin:
    """What a charge was for."""

    label: str
    url: str = ""
    facts: Sequence[tuple[str, str]] = ()
    evidence: Sequence[Evidence] = ()
    rebill_url: str = ""


class ScheduledCharge(NamedTuple):
    """A `Charge` without the cost of a model, for a schedule of millions."""

    id: int
    batch_id: int
    explanation: Explanation
    spid: str
    starts_on: date
    ends_on: date
    quantity: Decimal
    days: int | None
    days_in_year: int | None
    amount_pence: int


class Metering(NamedTuple):
    """What a charge was measured by, as a schedule's cells. Where there are several meters, each cell lists them."""

    meter: str | None = None
    opening_read_date: date | str | None = None
    opening_read: Decimal | str | None = None
    closing_read_date: date | str | None = None
    closing_read: Decimal | str | None = None
    reads_between: str | None = None
    estimated: bool | None = None
    adjustment_m3: Decimal | None = None
    sub_meters_m3: Decimal | None = None
    return_to_sewer_percent: str | None = None


class Tenure(NamedTuple):
    """Who has a supply point from a day until the next tenure starts, and whether it is permanently disconnected."""

    starts: date
    retailer_id: int
    is_removed: bool = False


# Oldest first, by the wholesaler's id and the SPID.
Tenures = dict[tuple[int, str], list[Tenure]]


class ChargeSource:
    """Override what applies. `name` is the `source` of the batches that it posts."""

    name = ""

    def price_waiting(self, *, wholesaler: Wholesaler, month: date, now: datetime) -> Iterable[str] | None:
        """Posts whatever is ready up to the month's end. One thing that cannot be priced must not stop the rest.

        It may give a sentence for each thing that an unexpected error stopped, which fails the `invoice` command.
        """
        return None

    def held(self, *, wholesaler: Wholesaler, month: date) -> Iterable[Held]:
        """What is not on the ledger for this month or earlier, and why. Only the first fifty are read."""
        return ()

    def unfinished(self, *, wholesaler: Wholesaler, month: date) -> str:
        """While this gives a reason, such as a run under way, no invoice takes this source's batches."""
        return ""

    def check(self, scope: Scope) -> Iterable[Finding]:
        """For `check_books`: a sentence for each price that the ledger has wrong, and a `Note` for each that waits."""
        return self.forgotten()

    def forgotten(self) -> Iterable[str]:
        """The faults alone, in every month. A source with no notes and no use for a scope can override this instead."""
        return ()

    def origin(self, *, charge: Charge, user: User) -> Origin:
        """What the charge was for, with only what `user` may see."""
        return Origin(charge.batch.description)

    def metering(self, *, charges: Sequence[ScheduledCharge], retailer_id: int) -> Mapping[int, Metering]:
        """By id, in a few queries: what each of one retailer's charges was priced on, as it stood at the time."""
        return {}

    def tenures(self, spids: Collection[str]) -> Tenures:
        """For those of the supply points that it keeps the register of. Their recurring items follow these."""
        return {}

    def rebilled(
        self, *, old: ChargeBatch, new: ChargeBatch, details: dict[str, Any], actor: User | None, now: datetime
    ) -> None:
        """Called in the transaction that completes a credit-and-rebill, with the `details` that it was given."""

    def queried(self, disputes: Mapping[str, Sequence[Dispute]]) -> None:
        """Called in the transaction that raises queries on its itemised charges, with them by their batch's subject."""

    def refunded(self, refund: Payment) -> None:
        """Called in the transaction that records a refund, whose account is locked."""

    def discrepancies(self) -> Iterable[Discrepancy]:
        """Unsaved rows, each with its `cause`, for what the first release priced wrongly. It must post nothing.

        It is asked once, on upgrading. A row with no explanation freezes its subject unless it is put right.
        """
        return ()

    def put_right(self, discrepancy: Discrepancy, *, actor: User | None, now: datetime) -> None:
        """Reprices the subject of one of its `discrepancies`, whose decision is saved and whose account is locked."""


class CheckedSource(ChargeSource):
    """A source that overrides `check`."""

    def check(self, scope: Scope) -> Iterable[Finding]:
        raise NotImplementedError

    def forgotten(self) -> Iterable[str]:
        return (finding for finding in self.check(EVERYTHING) if isinstance(finding, str))


_SOURCES: dict[str, ChargeSource] = {}


def register(source: ChargeSource) -> None:
    _SOURCES[source.name] = source


def all_sources() -> list[ChargeSource]:
    return list(_SOURCES.values())


def source_named(name: str) -> ChargeSource:
    return _SOURCES.get(name) or ChargeSource()


def tenures_of(spids: Collection[str]) -> Tenures:
    return {point: tenures for source in all_sources() for point, tenures in source.tenures(spids).items()}
