from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256

from charges.engine import KnownFact
from charges.supply.models import SupplyPoint
from charges.supply.queries import retailer_on
from charges.tariffs.queries import compiled
from portal.accounts.roles import RETAILERS, Role
from portal.core.readers import BadCellError, Cell, Choice, Identifier, Text
from portal.files.facts import fact_columns
from portal.files.registry import Template, register, without_repeats
from portal.files.rows import Column, Row
from workorders.forms.requests import SubmissionInput
from workorders.importers.base import SERVICE_COLUMN, SPID_COLUMN, WorkImporter, refusals_as_errors
from workorders.importers.templates import templates_by_service
from workorders.models import Channel, WorkOrder
from workorders.operations.submitting import submission_key, submit_request
from workorders.processes import DETAILS, may_raise
from workorders.processes.codes.tariff_change import is_agreement
from workorders.queries.choices import facts_asked, published_years
from workorders.queries.submissions import PARTICULARS, Checked, Submission, check_submission, document_needed

# Text that a spreadsheet may have taken for a number.
NUMBER_LIKE = ("retailer_reference", "contact_phone", "customer_phone")
ALIASES = {"access_notes": ("access",), "customer_email": ("customer's email",)}


def _column(particular: str) -> Column:
    column = Column.of(SubmissionInput, particular, aliases=ALIASES.get(particular, ()))
    if particular in NUMBER_LIKE and isinstance(column.type, Text):
        return replace(column, type=Identifier(column.type.max_length))
    return column


class PartlyListed(Choice):
    """Reads every choice, and leaves some out of what it offers. The process says who may have those."""

    def __init__(self, labels: Mapping[str, str], *, unlisted: Collection[str]) -> None:
        super().__init__({value: label for value, label in labels.items() if value not in unlisted})
        self._all = Choice(labels)

    def parse(self, cell: Cell) -> str:
        with suppress(BadCellError):
            return self._all.parse(cell)
        return super().parse(cell)


@register
class Requests(WorkImporter):
    kind = "requests"
    title = "Requests"
    description = "Many requests at once. You see each one's price before any is submitted."
    roles = (*RETAILERS, Role.DESK)
    columns = (
        replace(
            _column("retailer_reference"),
            name="reference",
            help="Your own. With the SPID and the service, it stops a row from being submitted twice.",
            required=True,
            aliases=("retailer_reference", "retailer's reference", "your reference"),
        ),
        SPID_COLUMN,
        SERVICE_COLUMN,
        *(_column(name) for name in PARTICULARS if name != "retailer_reference"),
    )

    def further_columns(self) -> list[Column]:
        columns = fact_columns([*DETAILS.values(), *self.pricing_facts()])
        if not (self.actor and self.actor.retailer_id):
            return columns
        tariffs = map(compiled, published_years(self.actor))
        agreements = {band.value for tariff in tariffs for band in tariff.document.bands if is_agreement(band)}
        return [
            replace(each, type=PartlyListed(each.type.labels, unlisted=agreements))
            if each.name == KnownFact.BAND and isinstance(each.type, Choice)
            else each
            for each in columns
        ]

    def templates(self) -> list[Template]:
        return templates_by_service(
            self, facts_asked, offered=lambda each: not self.actor or may_raise(self.actor, each)
        )

    def check(self, rows: list[Row]) -> None:
        points = self.with_supply_points(rows)
        keys = {row: self._stored_key(row, point) for row, point in points.items()}
        earlier = self.earlier_orders(keys.values())
        firsts: dict[tuple[str, str], Row] = {}
        for row in without_repeats(points, _key, "reference"):
            if order := earlier.get((points[row].wholesaler_id, keys[row])):
                _mark_already_submitted(row, order)
                continue
            with refusals_as_errors(row):
                row.found = _submission(row, points[row])
                _preview(row, check_submission(row.found, actor=self.actor, now=self.now, lookups=self.lookups))
                if (first := firsts.setdefault((row["spid"], row["service"].lower()), row)) is not row:
                    row.warn("spid", f"This may be a duplicate of row {first.number}.")

    def save(self, rows: list[Row]) -> None:
        for row in rows:
            submit_request(submission=row.found, actor=self.actor, now=self.now, lookups=self.lookups)

    def _stored_key(self, row: Row, point: SupplyPoint) -> str:
        retailer = (self.actor and self.actor.retailer) or retailer_on(point, self.today)
        return submission_key(retailer.pk, _key(row)) if retailer else ""


def _key(row: Row) -> str:
    parts = f"{row['spid']} {row['service']} {row['reference']}".casefold()
    return f"file:{sha256(parts.encode()).hexdigest()}"


def _submission(row: Row, point: SupplyPoint) -> Submission:
    return Submission(
        supply_point=point,
        service=row["service"],
        facts=row.facts_as_json(),
        particulars={name: row[name] for name in PARTICULARS} | {"retailer_reference": row["reference"]},
        channel=Channel.FILE,
        key=_key(row),
    )


def _mark_already_submitted(row: Row, order: WorkOrder) -> None:
    row.unchanged = True
    given = {name: str(value) for name, value in row.facts_as_json().items()}
    if any(str(order.facts.get(name, value)) != value for name, value in given.items()):
        row.warn("reference", f"This was already submitted, with other details, as {order}. That stays as it is.")


def _preview(row: Row, checked: Checked) -> None:
    estimate = checked.estimate
    row.price_pence, row.note = estimate.highest_pence, f"{estimate}. {estimate.basis}"
    if standing := checked.terms_check:
        for warning in filter(None, [" ".join([standing.verdict, *standing.broken]), standing.still_needed]):
            row.warn("service", warning)
    if checked.duplicates:
        row.warn("spid", f"This may be a duplicate of {', '.join(map(str, checked.duplicates))}.")
    if needed := document_needed(checked.service, checked.facts):
        row.warn("service", f"Once it is submitted, attach {needed}. It cannot be accepted until then.")
