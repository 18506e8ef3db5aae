from collections.abc import Callable, Mapping
from datetime import date
from functools import cache, cached_property, partial

import django_tables2 as tables
from django.utils import timezone

from charges.engine import Tariff
from charges.supply.models import Period, Premises, Read, ReadStatus, Run, SupplyPoint
from charges.supply.models.services import service_name
from charges.supply.queries.names import names_for
from charges.supply.queries.own_days import doubt_of
from charges.supply.queries.tariffs import nearest_tariff
from portal.accounts.access import UserRequest
from portal.accounts.models import Wholesaler
from portal.core.tables import NO_WRAP, NUMBER, NumberColumn, PenceColumn, TagColumn, link, two_lines
from portal.core.templatetags.sluice import month, tag

READ_TONES = {ReadStatus.ACCEPTED: "green", ReadStatus.HELD: "amber"}


class MonthColumn(tables.Column):
    def render(self, value: date) -> str:
        return month(value)


class PremisesColumn(tables.Column):
    """A supply point, under the name that the reader may see. A page's names are fetched together."""

    names: dict[int, str] | None = None

    def __init__(self, accessor: str = "supply_point") -> None:
        super().__init__("Supply point", accessor=accessor, orderable=False)

    def name_of(self, point: SupplyPoint, table: tables.Table) -> str:
        if self.names is None:
            points = [self.accessor.resolve(row.record) for row in table.paginated_rows]
            self.names = names_for(points, table.context["request"].user.retailer_id)
        return self.names[point.pk]

    def render(self, value: SupplyPoint, table: tables.Table) -> str:
        return two_lines(self.name_of(value, table), value.spid)


class PointColumn(PremisesColumn):
    def render(self, value: SupplyPoint, table: tables.Table) -> str:
        return two_lines(link(value.get_absolute_url(), value.spid), self.name_of(value, table))


def cell(name: str, heading: str = "", attrs: Mapping[str, object] | None = None) -> tables.TemplateColumn:
    return tables.TemplateColumn(template_name=f"supply/cells/{name}.html", verbose_name=heading, attrs=attrs)


class SupplyPointTable(tables.Table):
    """Its rows carry `shown`: the periods that the person may see, newest first."""

    spid = tables.Column("SPID", linkify=True, attrs=NO_WRAP)
    premises = tables.Column()
    postcode = tables.Column(accessor="premises__postcode", attrs=NO_WRAP)
    wholesaler = tables.Column()
    retailer = tables.Column(accessor="shown")
    services = tables.Column(accessor="shown")
    occupancy = tables.Column(accessor="shown")

    class Meta:
        orderable = False
        empty_text = "No supply point matches. Try the start of a SPID or postcode, a name, a street or a meter serial."

    def before_render(self, request: UserRequest) -> None:
        self.columns.hide("retailer" if request.user.retailer_id else "wholesaler")

    def render_premises(self, value: Premises, record: SupplyPoint) -> str:
        return two_lines(self.names[record.pk], value.address)

    @cached_property
    def names(self) -> dict[int, str]:
        return names_for([row.record for row in self.paginated_rows], self.context["request"].user.retailer_id)

    def render_retailer(self, value: list[Period]) -> str:
        return _current(value).retailer.name

    def render_services(self, value: list[Period], record: SupplyPoint) -> str:
        tariff = self.tariff_of(record.wholesaler)
        return ", ".join(service_name(code, tariff) for code in sorted(_current(value).services))

    @cached_property
    def tariff_of(self) -> Callable[[Wholesaler], Tariff | None]:
        """Looks each wholesaler's tariff up once for the whole table."""
        return cache(partial(nearest_tariff, day=timezone.localdate()))

    def render_occupancy(self, value: list[Period]) -> str:
        period, today = _current(value), timezone.localdate()
        if not period.starts <= today < period.until:
            return tag("Switched away" if period.until <= today else "Not started")
        return tag(period.status_label, period.status_tone)


def _current(periods: list[Period]) -> Period:
    return next((period for period in periods if period.starts <= timezone.localdate()), periods[-1])


class PointReadTable(tables.Table):
    day = tables.DateColumn(verbose_name="Date", attrs=NO_WRAP)
    meter = tables.Column()
    value = NumberColumn("Read")
    taken = tables.Column("How taken", accessor="how_taken", default="")
    status = TagColumn(tones=READ_TONES)
    doubt = tables.Column("Note", default="")
    review = cell("review")

    class Meta:
        orderable = False
        empty_text = "There are no reads yet."

    def render_doubt(self, record: Read) -> str:
        return doubt_of(record, self.context["request"].user.retailer_id)


class HeldReadTable(PointReadTable):
    point = PointColumn("meter__supply_point")
    doubt = tables.Column("Why it is held")

    class Meta:
        orderable = False
        sequence = ("point", "...", "doubt", "review")
        exclude = ("status",)
        empty_text = "No reads are waiting for review."


class ChargeTable(tables.Table):
    days = cell("days", "Days", attrs=NO_WRAP)
    charge = cell("charge", "Charge")
    quantity = cell("quantity", "Quantity", attrs=NUMBER)
    price = tables.TemplateColumn("{{ record.explanation.unit_price|pounds }}", attrs=NUMBER)
    amount_pence = PenceColumn("Amount")
    invoice = cell("invoice", "Invoice")

    class Meta:
        orderable = False
        empty_text = "Nothing has been charged."


class RunTable(tables.Table):
    month = MonthColumn(linkify=True, attrs=NO_WRAP)
    started_at = tables.DateTimeColumn(verbose_name="Started", attrs=NO_WRAP)
    started_by = tables.Column("By", default="Sluice")
    state = tables.Column(accessor="chunks_done")
    supply_point_count = NumberColumn("Supply points")
    line_count = NumberColumn("Lines posted")
    net_pence = PenceColumn("Net posted")
    held_count = NumberColumn("Not charged")

    class Meta:
        orderable = False
        empty_text = "No month has been run yet."

    def render_state(self, value: int, record: Run) -> str:
        return tag("Finished", "green") if value == getattr(record, "chunk_count", 0) else tag("Running", "blue")


class HoldTable(tables.Table):
    point = PointColumn()
    month = MonthColumn(accessor="tranche__month", attrs=NO_WRAP)
    reason = tables.Column("Why it was not charged")

    class Meta:
        orderable = False
        empty_text = "Every supply point was charged."


class BandFindingTable(tables.Table):
    point = PointColumn()
    retailer = tables.Column()
    use = cell("yearly_use", "Yearly use", attrs=NUMBER)
    band_label = tables.Column("Band now")
    due_band_label = tables.Column("Belongs in")
    change_pence = PenceColumn("Change in a year's bill", default="No price")
    start = cell("start_change")

    class Meta:
        orderable = False
        empty_text = "No supply point is known to be in the wrong band."

    def before_render(self, request: UserRequest) -> None:
        if request.user.retailer_id:
            self.columns.hide("retailer")
