from collections.abc import Collection

from django.db import connection

from charges.supply.forms.meters import ROLLOVER_HELP, NewReadInput
from charges.supply.models import Meter, ReadStatus, ReadType, SupplyPoint
from charges.supply.models.bulk import Among, pause_gc
from charges.supply.operations import NewRead
from charges.supply.operations.changes import lock_all
from charges.supply.operations.read_book import ReadBook, Verdict
from charges.supply.queries import unknown_spid
from charges.supply.queries.reads import choose_meter
from charges.supply.register.spids import is_well_formed
from charges.supply.roles import READERS
from portal.core.batching import batched
from portal.core.errors import RefusalError
from portal.core.readers import Choice
from portal.core.wording import figure
from portal.files.registry import Importer, register, without_repeats
from portal.files.rows import Column, Row

COLUMN_OF = {"day": "date", "value": "read"}
READ_TYPE = Choice(
    {
        ReadType.INITIAL.value: "I",
        ReadType.CYCLIC.value: "C",
        ReadType.TRANSFER.value: "T",
        ReadType.DISCONNECTION.value: "X",
        ReadType.RECONNECTION.value: "Y",
        ReadType.FINAL.value: "F",
    }
)


@register
class Reads(Importer):
    kind = "reads"
    title = "Meter reads"
    description = "A second read for the same day corrects the first. A doubtful read is saved, and held for review."
    roles = READERS
    columns = (
        Column.of(NewReadInput, "spid"),
        Column.of(NewReadInput, "meter_serial", aliases=("serial",)),
        Column.of(NewReadInput, "day", name="date", help="The read counts as taken at the start of this day."),
        Column.of(NewReadInput, "value", name="read", help="What the register showed.", aliases=("reading",)),
        Column.of(
            NewReadInput, "rollover", help=f"Yes if the register has passed zero, and no if not. {ROLLOVER_HELP}"
        ),
        Column.of(NewReadInput, "is_reread", name="reread", aliases=("re-read",)),
        Column("type", READ_TYPE, "Why it was taken. The market's letters are understood too.", aliases=("read type",)),
        Column.of(NewReadInput, "method", help="How it was taken.", aliases=("read method",)),
    )

    @pause_gc()
    def check(self, rows: list[Row]) -> None:
        meters = self._meters_by_spid({row["spid"] for row in rows if is_well_formed(row["spid"])})
        self.book = ReadBook([meter for each in meters.values() for meter in each], actor=self.actor, now=self.now)
        for row in rows:
            try:
                if row["spid"] not in meters:
                    raise RefusalError(unknown_spid(row["spid"]), field="spid")
                meter = choose_meter(meters[row["spid"]], row["meter_serial"], row["date"])
                details = (row["type"] or "", row["method"] or "", row["rollover"], bool(row["reread"]))
                self.book.check(read := NewRead(meter, row["date"], row["read"], *details))
                row.found = read
            except RefusalError as refusal:
                row.error(COLUMN_OF.get(refusal.field or "", refusal.field or "spid"), refusal.message)
        sound = without_repeats([row for row in rows if row.found], lambda r: (r.found.meter.pk, r["date"]), "date")
        for row in sorted(sound, key=lambda row: row["date"]):
            _describe(row, self.book.enter(row.found))

    @pause_gc()
    def save(self, rows: list[Row]) -> None:
        self.book.save()

    def _meters_by_spid(self, spids: Collection[str]) -> dict[str, list[Meter]]:
        points = SupplyPoint.objects.for_actor(self.actor)
        spid_of: dict[int, str] = {}
        for some in batched(sorted(spids)):
            spid_of.update(points.filter(Among("spid", some)).values_list("pk", "spid"))
        if connection.in_atomic_block:  # Then the reads may be saved, as they are judged now.
            lock_all(spid_of)
        meters = Meter.objects.for_actor(self.actor)
        found: dict[str, list[Meter]] = {spid: [] for spid in spid_of.values()}
        for ids in batched(sorted(spid_of)):
            for meter in meters.filter(Among("supply_point", ids)).order_by("pk"):
                found[spid_of[meter.supply_point_id]].append(meter)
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
