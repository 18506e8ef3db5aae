from collections import defaultdict
from collections.abc import Collection

from charges.supply.bulk import batched, no_cycle_collection
from charges.supply.models import Meter, ReadStatus, SupplyPoint
from charges.supply.operations import NewRead, record_reads
from charges.supply.operations.reads import ReadBook, Verdict, check_read
from charges.supply.queries import unknown_spid
from charges.supply.queries.reads import ReadingRights, choose_meter
from charges.supply.roles import READERS
from charges.supply.wording import figure
from portal.core.errors import RefusalError
from portal.files.cells import DATE, SPID, Identifier, Number
from portal.files.importer import Importer, register, without_repeats
from portal.files.rows import Column, Row

COLUMN_OF = {"day": "date", "value": "read"}


@register
class Reads(Importer):
    kind = "reads"
    title = "Meter reads"
    description = "A second read for the same day corrects the first. A doubtful read is saved, and held for review."
    roles = READERS
    columns = (
        Column("spid", SPID, "The supply point.", required=True),
        Column("meter_serial", Identifier(40), "Needed where there is more than one meter.", aliases=("serial",)),
        Column("date", DATE, "The read counts as taken at the start of this day.", required=True),
        Column("read", Number(places=3, unit="m³"), "What the register showed.", required=True, aliases=("reading",)),
    )

    @no_cycle_collection()
    def check(self, rows: list[Row]) -> None:
        meters = self._meters_by_spid({row["spid"] for row in rows})
        rights = ReadingRights(self.actor, {meter.supply_point_id for each in meters.values() for meter in each})
        for row in rows:
            try:
                if row["spid"] not in meters:
                    raise RefusalError(unknown_spid(row["spid"]), field="spid")
                meter = choose_meter(meters[row["spid"]], row["meter_serial"], row["date"])
                read = NewRead(meter, row["date"], row["read"])
                rights.check(meter, read.day)
                check_read(read, today=self.today)
                row.found = read
            except RefusalError as refusal:
                row.error(COLUMN_OF.get(refusal.field or "", refusal.field or "spid"), refusal.message)
        sound = without_repeats([row for row in rows if row.found], lambda r: (r.found.meter.pk, r["date"]), "date")
        book = ReadBook([row.found.meter for row in sound], actor=self.actor)
        for row in sorted(sound, key=lambda row: row["date"]):
            _describe(row, book.enter(row.found))

    @no_cycle_collection()
    def save(self, rows: list[Row]) -> None:
        record_reads(reads=[row.found for row in rows], actor=self.actor, now=self.now)

    def _meters_by_spid(self, spids: Collection[str]) -> dict[str, list[Meter]]:
        points = SupplyPoint.objects.visible_to(self.actor) if self.actor else SupplyPoint.objects.all()
        meters = Meter.objects.visible_to(self.actor) if self.actor else Meter.objects.all()
        found: dict[str, list[Meter]] = {}
        for some in batched(spids):
            ids = dict(points.filter(spid__in=some).values_list("pk", "spid"))
            by_point = defaultdict(list)
            for meter in meters.filter(supply_point__in=list(ids)):
                by_point[meter.supply_point_id].append(meter)
            found |= {spid: by_point[pk] for pk, spid in ids.items()}
        return found


def _describe(row: Row, verdict: Verdict) -> None:
    row.unchanged = bool(verdict.earlier_status)
    if verdict.earlier_status in (ReadStatus.REJECTED, ReadStatus.REPLACED):
        row.warn("read", f"This read was {verdict.earlier_status} earlier. To restore it, enter it on its page.")
    elif verdict.doubt:
        row.note = "Held for review"
        row.warn("read", f"Held for review. {verdict.doubt}")
    elif verdict.replaces:
        row.note = f"Corrects the read of {figure(verdict.replaces.value)}"
