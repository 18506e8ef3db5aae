"""What the two kinds of file about work have in common."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property

from charges.engine import VOCABULARY, Fact, ServiceKind
from charges.supply.models import SupplyPoint
from charges.supply.queries import points_by_spid, unknown_spid
from charges.tariffs.queries import compiled
from portal.core.batching import batched
from portal.core.errors import RefusalError
from portal.files.registry import Importer
from portal.files.rows import Column, Row
from workorders.forms.requests import SubmissionInput
from workorders.models import WorkOrder
from workorders.queries.choices import published_years
from workorders.queries.context import Lookups

SPID_COLUMN = Column.of(SubmissionInput, "spid", aliases=("supply point",))
SERVICE_COLUMN = Column.of(SubmissionInput, "service", aliases=("process",))


class WorkImporter(Importer):
    rows_per_transaction = 100

    @cached_property
    def lookups(self) -> Lookups:
        return Lookups()

    def pricing_facts(self) -> Iterator[Fact]:
        """The facts of every tariff that a row could be priced by, with each service's own choices."""
        yield from VOCABULARY.values()
        for tariff in map(compiled, published_years(self.actor)):
            yield from tariff.facts.values()
            for code, service in tariff.services.items():
                if service.kind is ServiceKind.WORK:
                    yield from tariff.facts_of(code)

    def with_supply_points(self, rows: list[Row]) -> dict[Row, SupplyPoint]:
        """Finds each row's supply point. Another party's is an error in the same words as one that does not exist."""
        points = points_by_spid((row["spid"] for row in rows), self.actor)
        for row in rows:
            if row["spid"] not in points:
                row.error("spid", unknown_spid(row["spid"]))
        return {row: points[row["spid"]] for row in rows if not row.errors}

    def earlier_orders(self, keys: Iterable[str]) -> dict[tuple[int, str], WorkOrder]:
        """By wholesaler and submission key, the work orders that earlier imports made."""
        wholesalers = list(self.wholesalers.values())
        keyed = WorkOrder.objects.filter(wholesaler__in=wholesalers).exclude(submission_key="").order_by()
        return {
            (order.wholesaler_id, order.submission_key): order
            for chunk in batched(set(keys))
            for order in keyed.filter(submission_key__in=chunk)
        }


@contextmanager
def refusals_as_errors(row: Row) -> Iterator[None]:
    try:
        yield
    except RefusalError as refusal:
        for column, message in refusal.problems:
            row.error(column or "service", message)
