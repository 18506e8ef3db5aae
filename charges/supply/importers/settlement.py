from charges.supply.models import SettlementFigure, SupplyPoint
from charges.supply.queries import unknown_spid
from charges.supply.register.spids import is_well_formed, not_a_spid
from portal.accounts.roles import Role
from portal.core.batching import batched
from portal.core.money import format_pence, to_pence
from portal.core.readers import CODE, MONTH, POUNDS, SPID
from portal.files.registry import Importer, register, without_repeats
from portal.files.rows import Column, Row


@register
class SettlementFigures(Importer):
    kind = "settlement"
    title = "Settlement figures"
    description = "The market's figure for each supply point and month, to compare with ours. A later one replaces it."
    roles = (Role.FINANCE,)
    other_columns = True
    columns = (
        Column("spid", SPID, "The supply point.", required=True),
        Column("month", MONTH, "The month of supply.", required=True),
        Column("amount", POUNDS, "All of its primary charges for the month, before VAT.", required=True),
        Column("wholesaler", CODE, "Needed only from the command line, for a SPID that is not in the register."),
    )

    def check(self, rows: list[Row]) -> None:
        points = SupplyPoint.objects.for_actor(self.actor)
        for some in batched(without_repeats(rows, lambda row: (row["spid"], row["month"]), "spid")):
            spids = {row["spid"] for row in some}
            registered = dict(points.filter(spid__in=spids).values_list("spid", "wholesaler"))
            for row in some:
                if wholesaler_id := registered.get(row["spid"]) or self._wholesaler_of_unknown(row):
                    row.found = SettlementFigure(
                        wholesaler_id=wholesaler_id,
                        month=row["month"],
                        spid=row["spid"],
                        amount_pence=to_pence(row["amount"]),
                    )
            self._compare([row for row in some if row.found])

    def save(self, rows: list[Row]) -> None:
        SettlementFigure.objects.bulk_create(
            (row.found for row in rows),
            batch_size=2000,
            update_conflicts=True,
            unique_fields=["wholesaler", "month", "spid"],
            update_fields=["amount_pence"],
        )

    def _wholesaler_of_unknown(self, row: Row) -> int | None:
        """A SPID that the market charges and the register lacks is the very thing to be found, so it is kept."""
        if not is_well_formed(row["spid"]):
            row.error("spid", not_a_spid(row["spid"]))
            return None
        wholesaler = self.actor.wholesaler if self.actor else self.wholesalers.get(row["wholesaler"])
        if wholesaler is None:
            row.error("spid", f"{unknown_spid(row['spid'])} To keep its figure, give its wholesaler's code.")
            return None
        row.warn("spid", f"{unknown_spid(row['spid'])} Its figure will show as a difference.")
        return wholesaler.pk

    def _compare(self, rows: list[Row]) -> None:
        stored = SettlementFigure.objects.filter(
            wholesaler__in={row.found.wholesaler_id for row in rows},
            month__in={row["month"] for row in rows},
            spid__in={row["spid"] for row in rows},
        )
        figures = stored.values_list("wholesaler", "month", "spid", "amount_pence")
        known = {(wholesaler, month, spid): pence for wholesaler, month, spid, pence in figures}
        for row in rows:
            if (earlier := known.get((row.found.wholesaler_id, row["month"], row["spid"]))) is not None:
                row.unchanged = earlier == row.found.amount_pence
                row.note = "" if row.unchanged else f"Replaces {format_pence(earlier)}"
