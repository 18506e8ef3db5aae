from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import cache, cached_property
from itertools import groupby, takewhile

from django.db.models import prefetch_related_objects

from charges import engine
from charges.engine import BULK_SUPPLY, KnownFact, Occupancy, Supply, is_discharge, is_metered
from charges.supply.forms.meters import NewMeterInput
from charges.supply.forms.points import RegistrationInput
from charges.supply.importers import links
from charges.supply.importers.drafts import Draft, Site, Statement
from charges.supply.importers.saving import save_drafts
from charges.supply.importers.statements import facts_of, statement_of
from charges.supply.models import SupplyPoint
from charges.supply.models.bulk import pause_gc
from charges.supply.models.services import SERVICE_NAMES, portal_code, service_name
from charges.supply.operations.changes import lock_all
from charges.supply.queries.links import measured_twice
from charges.supply.queries.names import all_names
from charges.supply.queries.points import points_by_spid
from charges.supply.queries.tariffs import faults_of, supply_services, tariff_for
from charges.supply.register import spids
from charges.supply.register.naming import Name, renamed
from charges.supply.roles import REGISTRARS
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries import compiled
from portal.accounts.models import Wholesaler
from portal.core.batching import batched
from portal.core.errors import RefusalError
from portal.core.readers import CODE, Choice
from portal.files.facts import fact_columns
from portal.files.registry import Importer, Template, register
from portal.files.rows import Column, Row

PREMISES_HELP = "Rows with the same name, address and postcode are one site. A new name holds from its row's date."
SERIAL_HELP = "A new serial from a later date replaces the meters not listed then."
SERVICE_HELP = "How it is charged. Give a row for each service."
USUAL_FACTS = {
    *(KnownFact.REGION, KnownFact.AREA, KnownFact.BAND, KnownFact.METER_SIZE, KnownFact.STATUS),
    *(KnownFact.PROTECTED_PREMISES, "rateable_value", "sic_band", "people"),
}
# The column behind each field that a refusal can name.
COLUMN_OF = {"serial": "meter_serial", "digits": "meter_digits", "size_mm": KnownFact.METER_SIZE, "day": "from"}


@register
class SupplyPoints(Importer):
    kind = "supply-points"
    title = "Supply points"
    description = (
        "Each row says how a supply point stands from a date. Give more rows for more services, more meters or later "
        "changes. Any pricing fact may be a column."
    )
    roles = REGISTRARS
    blank_status: str | None = None
    links_in_use: set[str]
    columns = (
        Column.of(RegistrationInput, "spid", help="The supply point."),
        Column("wholesaler", CODE, "The wholesaler's code.", required=True),
        Column.of(RegistrationInput, "retailer", help="The retailer's code."),
        Column.of(RegistrationInput, "day", name="from", help="The first day on which the row holds."),
        Column.of(RegistrationInput, "name", name="premises", help=PREMISES_HELP),
        Column.of(RegistrationInput, "address", help="Without the postcode."),
        Column.of(RegistrationInput, "postcode", help="Of the premises."),
        Column.of(NewMeterInput, "serial", name="meter_serial", help=SERIAL_HELP, required=False),
        Column.of(NewMeterInput, "maker", name="meter_maker", help="Who made the meter."),
        Column.of(NewMeterInput, "digits", name="meter_digits"),
        Column.of(NewMeterInput, "yearly_estimate_m3"),
        *links.COLUMNS,
    )

    def further_columns(self) -> list[Column]:
        years = TariffYear.objects.latest_versions().filter(kind__in=[YearKind.WHOLESALE, YearKind.NEW_APPOINTEE])
        tariffs = [compiled(year) for year in years.filter(wholesaler__in=self.wholesalers.values())]
        offered = [(code, tariff) for tariff in tariffs for code in supply_services(tariff)]
        names = {code: service_name(code) for code in [*SERVICE_NAMES, *(code for code, _ in offered)]}
        for service in (tariff.services[code] for code, tariff in offered):
            names.setdefault(service.code, service.name)
        facts = [*(fact for tariff in tariffs for fact in _facts_kept_for(tariff)), *engine.VOCABULARY.values()]
        return [Column("service", Choice(names), SERVICE_HELP, required=True), *fact_columns(facts)]

    def templates(self) -> list[Template]:
        usual = {"service", *USUAL_FACTS}
        further = [column for column in self.further_columns() if column.name in usual]
        return [Template(self.kind, self.title, [*self.columns, *further])]

    @pause_gc()
    def check(self, rows: list[Row]) -> None:
        # In a file that never gives an occupancy, a blank leaves it as it is. In one that does, it means occupied.
        self.blank_status = Occupancy.OCCUPIED if any(KnownFact.STATUS in row.facts for row in rows) else None
        for row in rows:
            self._check_parties(row)
            if not spids.is_well_formed(row["spid"]):
                row.error("spid", spids.not_a_spid(row["spid"]))
            elif warning := spids.typing_warning(row["spid"]):
                row.warn("spid", warning)
            if not row.errors:
                _check_service(row, self._tariff_of(row))
        self.links_in_use = links.columns_in_use(rows)
        while sound := [row for row in rows if not row.errors]:
            self._drafts(sound)
            # A row that is left out may be one that another names.
            if not (self.links_in_use and any(row.errors for row in sound)):
                break

    @pause_gc()
    def save(self, rows: list[Row]) -> None:
        lock_all({row.found for row in rows if row.found})
        save_drafts(self._drafts(rows), actor=self.actor, now=self.now)

    def _tariff_of(self, row: Row) -> engine.Tariff | None:
        return self._tariff_for(self.wholesalers[row["wholesaler"]], row["from"], (row["service"],))

    @cached_property
    def _tariff_for(self) -> Callable[[Wholesaler, date, tuple[str]], engine.Tariff | None]:
        return cache(tariff_for)

    def _check_parties(self, row: Row) -> None:
        for column, parties in (("wholesaler", self.wholesalers), ("retailer", self.retailers)):
            if row[column] not in parties:
                row.error(column, f"There is no {column} with the code “{row[column]}”.")

    def _drafts(self, rows: Sequence[Row]) -> list[Draft]:
        by_spid = defaultdict(list)
        for row in sorted(rows, key=lambda row: row["from"]):
            by_spid[row["spid"]].append(row)
        registered = points_by_spid(by_spid, None)
        for some in batched(registered.values()):
            prefetch_related_objects(some, "former_names")
        drafts = {spid: self._draft(registered.get(spid), its_rows) for spid, its_rows in by_spid.items()}
        if self.links_in_use:
            between = links.Links(drafts, rows, self.links_in_use, self.actor)
            for spid, its_rows in by_spid.items():
                _link(between, drafts[spid], [row for row in its_rows if not row.errors])
        for spid, message in measured_twice({spid: draft.periods for spid, draft in drafts.items()}).items():
            _refuse(by_spid[spid], RefusalError(message, field="service"))
        return list(drafts.values())

    def _draft(self, point: SupplyPoint | None, rows: Sequence[Row]) -> Draft:
        """Only the premises' name is dated. The latest row gives the rest."""
        latest, wholesaler = rows[-1], self.wholesalers[rows[0]["wholesaler"]]
        names = _names_after(point, rows)
        site = Site(wholesaler.pk, names[-1].name, latest["address"], latest["postcode"])
        draft = Draft(point or SupplyPoint(spid=latest["spid"], wholesaler=wholesaler), site, names=names)
        draft.is_protected = latest.facts.get(KnownFact.PROTECTED_PREMISES)
        if point:
            draft.periods, draft.meters = list(point.periods.all()), list(point.meters.all())
        for _, group in groupby(rows, lambda row: row["from"]):
            same_day = list(group)
            try:
                if any(self.wholesalers[row["wholesaler"]].pk != draft.point.wholesaler_id for row in same_day):
                    raise RefusalError("This SPID belongs to another wholesaler.", field="wholesaler")
                notes = draft.apply(self._statement(same_day))
            except RefusalError as refusal:
                _refuse(same_day, refusal)
                continue
            if point and latest in same_day and _premises_differ(point, draft):
                notes.append("Changes the premises")
                draft.notes.append(
                    f"Changes the premises from “{point.premises}” to “{latest['premises']}”, {site.address}"
                )
            for row in same_day:
                row.note, row.unchanged, row.found = ". ".join(notes), not notes, point and point.pk
        draft.hand_on_terms()
        return draft

    def _statement(self, rows: Sequence[Row]) -> Statement:
        tariff, retailer = self._tariff_of(rows[0]), self.retailers[rows[0]["retailer"]]
        says_pair = links.PAIRED in self.links_in_use
        return statement_of(rows, tariff, retailer.pk, blank_status=self.blank_status, says_pair=says_pair)


def _link(between: links.Links, draft: Draft, rows: Sequence[Row]) -> None:
    for day, group in groupby(rows, lambda row: row["from"]):
        same_day = list(group)
        try:
            notes = between.apply(draft, day, same_day)
        except RefusalError as refusal:
            _refuse(same_day, refusal)
            continue
        if notes:
            draft.note(notes, day)
            for row in same_day:
                row.note, row.unchanged = ". ".join(filter(None, [row.note, *notes])), False


def _refuse(rows: Sequence[Row], refusal: RefusalError) -> None:
    for row in rows:
        row.error(COLUMN_OF.get(refusal.field or "", refusal.field or "spid"), refusal.message)


def _facts_kept_for(tariff: engine.Tariff) -> Iterable[engine.Fact]:
    if tariff.document.kind is engine.TariffKind.WHOLESALE:
        return tariff.facts.values()
    return tariff.facts_of(BULK_SUPPLY) if BULK_SUPPLY in tariff.services else ()


def _check_service(row: Row, tariff: engine.Tariff | None) -> None:
    """Leaves the portal's code in the row, whichever was given."""
    service = row.values["service"] = portal_code(row["service"], tariff)
    if service == BULK_SUPPLY:
        return  # Its rows are judged together.
    facts = facts_of(row)
    for fault in faults_of(tariff, service, facts, row.facts.get(KnownFact.METER_SIZE)):
        row.error(fault.fact, fault.message)
    if is_metered(service) and not (row["meter_serial"] or row[links.PAIRED]) and service != Supply.TRADE_EFFLUENT:
        or_a_pair = ", or is paired with a water SPID" if is_discharge(service) else ""
        row.warn("meter_serial", f"A metered supply cannot be charged unless it has a meter{or_a_pair}.")


def _premises_differ(point: SupplyPoint, draft: Draft) -> bool:
    premises = point.premises
    is_same = draft.site == Site.of(premises) and draft.names == all_names(point)
    return not is_same or draft.is_protected not in (None, premises.is_protected)


def _names_after(point: SupplyPoint | None, rows: Sequence[Row]) -> list[Name]:
    """Each row's name holds from its date.

    An extract may repeat today's name on every row of a history. So a file's first name replaces a registered one
    only from the last row that gives it, and an earlier retailer is not shown a later occupier.
    """
    names = all_names(point) if point else [Name(rows[0]["from"], rows[0]["premises"])]
    by_day = {row["from"]: row["premises"] for row in rows}
    repeats = len(list(takewhile(lambda name: name == by_day[rows[0]["from"]], by_day.values())))
    for day, name in list(by_day.items())[repeats - 1 if point else 0 :]:
        names = renamed(names, day, name)
    return names
