"""The columns that tie a row to another supply point, or say how its meter is charged.

They are judged once every row has been worked in, since the other supply point may come later in the file.
"""

from collections.abc import Collection, Mapping, Sequence
from datetime import date

from charges.supply.forms.meters import TermsInput
from charges.supply.forms.points import RegistrationInput
from charges.supply.importers.drafts import Draft
from charges.supply.models import Meter, SupplyPoint
from charges.supply.models.bulk import Among
from charges.supply.queries.links import Whereabouts, check_pair, mains_of
from charges.supply.queries.points import points_by_spid, unknown_spid
from charges.supply.queries.reads import choose_main_meter
from charges.supply.register import meter_terms, spids
from portal.accounts.models import User
from portal.core.errors import RefusalError
from portal.files.rows import Column, Row

PAIRED, MAIN, MAIN_SERIAL = "paired_spid", "main_spid", "main_meter_serial"
# In a SPID's column, this ends a link.
NONE = "NONE"
# Each column, and the term that it gives.
TERMS = {
    "water_size_mm": "water_size_mm",
    "sewerage_size_mm": "sewerage_size_mm",
    "return_to_sewer_percent": "return_percent",
    MAIN: "main_meter",
}
COLUMNS = (Column.of(RegistrationInput, PAIRED), *(Column.of(TermsInput, name) for name in (*TERMS, MAIN_SERIAL)))


def columns_in_use(rows: Collection[Row]) -> set[str]:
    """In a file that never gives one of these, a blank leaves it as it is. In one that does, it means none."""
    return {name for name in (PAIRED, *TERMS, MAIN_SERIAL) if any(row[name] is not None for row in rows)}


def agreed_value(rows: Sequence[Row], column: str) -> object:
    """What one day's rows give for a column. It is enough that one of them does."""
    giving = [row for row in rows if row[column] is not None]
    if other := next((row for row in giving if row[column] != giving[0][column]), None):
        message = f"Rows {giving[0].number} and {other.number} disagree about this supply point on the same day."
        raise RefusalError(message, field=column)
    return giving[0][column] if giving and giving[0][column] != NONE else None


class Links:
    def __init__(
        self, drafts: Mapping[str, Draft], rows: Collection[Row], in_use: set[str], actor: User | None
    ) -> None:
        self._drafts = {spid: draft for spid, draft in drafts.items() if draft.periods}
        self._in_use, self._actor = in_use, actor
        self._by_meter = {id(meter): draft for draft in self._drafts.values() for meter in draft.meters}
        self._mains = points_by_spid({row[MAIN] for row in rows if row[MAIN]} - self._drafts.keys(), actor)
        water = SupplyPoint.objects.filter(Among("spid", {row[PAIRED] for row in rows if _is_spid(row[PAIRED])}))
        self._whereabouts: dict[str, Whereabouts] = {
            spid: (wholesaler, postcode)
            for spid, wholesaler, postcode in water.values_list("spid", "wholesaler", "premises__postcode")
        }
        self._whereabouts |= {
            spid: (each.site.wholesaler_id, each.site.postcode) for spid, each in self._drafts.items()
        }

    def apply(self, draft: Draft, day: date, rows: Sequence[Row]) -> list[str]:
        """Judges one day's rows for a supply point, and says what they change about its meters."""
        spid, notes = draft.point.spid, []
        if water := agreed_value(rows, PAIRED):
            services = [row["service"] for row in rows if row[PAIRED]]
            here, there = self._whereabouts[spid], self._whereabouts.get(str(water))
            check_pair(spid, str(water), here, there, services, self._actor)
        for row in rows:
            if not row["meter_serial"] and (
                column := next((c for c in (*TERMS, MAIN_SERIAL) if row[c] is not None), "")
            ):
                raise RefusalError("This belongs to a meter. Give it on a row with that meter's serial.", field=column)
        for serial in dict.fromkeys(filter(None, (row["meter_serial"] for row in rows))):
            meter = draft.meter_on(serial, day)
            changes = self._changes(meter, day, [row for row in rows if row["meter_serial"] == serial])
            meter_terms.check_terms(meter, changes, lambda each: self._mains_of(each, day))
            if changes and draft.change_terms(meter, day, changes):
                notes.append(f"Changes how meter {serial} is charged" if meter.pk else _in_words(serial, changes))
        return notes

    def _changes(self, meter: Meter, day: date, rows: Sequence[Row]) -> dict[str, object]:
        changes = {term: agreed_value(rows, column) for column, term in TERMS.items() if column in self._in_use}
        serial = agreed_value(rows, MAIN_SERIAL)
        if spid := changes.get("main_meter"):
            changes["main_meter"] = choose_main_meter(meter, self._meters_at(str(spid)), str(serial or ""), day)
        elif serial:
            raise RefusalError("Give the SPID of the main meter too.", field=MAIN)
        return changes

    def _meters_at(self, spid: str) -> list[Meter]:
        if spid in self._drafts:
            return self._drafts[spid].meters
        if spid not in self._mains:
            raise RefusalError(unknown_spid(spid), field=MAIN)
        return list(self._mains[spid].meters.all())

    def _mains_of(self, meter: Meter, since: date) -> list[Meter]:
        draft = self._by_meter.get(id(meter)) or self._drafts.get(meter.supply_point.spid)
        return draft.mains_of(meter, since) if draft else mains_of(meter, since)


def _is_spid(text: str | None) -> bool:
    return bool(text) and spids.is_well_formed(str(text))


def _in_words(serial: str, changes: Mapping[str, object]) -> str:
    main = changes.get("main_meter")
    return (
        f"Makes {serial} a sub-meter of {main.serial}"
        if isinstance(main, Meter)
        else f"Sets how meter {serial} is charged"
    )
