from collections import defaultdict
from collections.abc import Sequence

from charges.billing.forms.corrections import NewDisputeForm
from charges.billing.models import Charge, Dispute, InvoiceLine
from charges.billing.operations.bulk_disputes import NewDispute, raise_disputes
from charges.billing.operations.disputes import disputable_pence
from charges.billing.queries.charge_lines import lines_carrying
from portal.accounts.roles import RETAILERS
from portal.core.batching import batched
from portal.core.money import format_pence, to_pence
from portal.core.readers import Number
from portal.files.registry import Importer, register, without_repeats
from portal.files.rows import Column, Row


@register
class Queries(Importer):
    kind = "queries"
    title = "Invoice queries"
    description = (
        "Charges that you dispute. Add the columns query and amount to an invoice's CSV schedule, fill them in "
        "where something is wrong, and send it back."
    )
    roles = RETAILERS
    other_columns = True
    # None is required, since most of a schedule's rows are left blank.
    columns = (
        Column("charge_id", Number(places=0, minimum=1), "From the CSV schedule.", aliases=("id", "charge")),
        Column.of(
            NewDisputeForm,
            "amount",
            required=False,
            help="What you dispute, before VAT. If it is blank, all that is left of the charge.",
            aliases=("disputed", "disputed amount", "amount disputed", "query amount", "amount queried"),
        ),
        Column.of(
            NewDisputeForm,
            "query",
            required=False,
            help="What is wrong. A row with no query and no amount is passed over.",
            aliases=("what is wrong", "problem", "comment"),
        ),
    )

    def check(self, rows: list[Row]) -> None:
        if not any(row["query"] for row in rows):
            rows[0].error("query", "No row has a query. Say what is wrong in a column headed query.")
            return
        asked = without_repeats([row for row in rows if _asks(row)], lambda row: row["charge_id"], "charge_id")
        if asked and all(row["amount"] is None for row in asked):
            asked[0].warn("amount", "No row has an amount under this heading, so each charge is queried in full.")
        left: dict[int, int] = {}
        for some in batched(asked):
            self._check_charges(some, left)

    def save(self, rows: list[Row]) -> None:
        raise_disputes(queries=[row.found for row in rows], actor=self.actor, now=self.now)

    def _check_charges(self, rows: list[Row], left: dict[int, int]) -> None:
        charges = (
            Charge.objects.for_actor(self.actor).select_related("batch").in_bulk([row["charge_id"] for row in rows])
        )
        lines = lines_carrying(charges.values())
        earlier = _earlier_disputes(list(lines.values()))
        for row in rows:
            if not (charge := charges.get(row["charge_id"])):
                row.error("charge_id", f"There is no charge with the id {row['charge_id']}. Take it from the schedule.")
            elif not (line := lines.get(charge.pk)):
                row.error("charge_id", "This charge has not been invoiced yet.")
            else:
                key = (line.first.pk, None if line.first.charge_id else charge.pk)
                if _is_new(row, earlier[key]):
                    _check_amount(row, line, charge, left)


def _asks(row: Row) -> bool:
    if row["query"] is None and row["amount"] is None:
        row.unchanged = row.asks_nothing = True
    elif row["charge_id"] is None:
        row.error("charge_id", "Give the id of the charge that you are querying, from the schedule.")
    elif row["query"] is None:
        row.error("query", "Say what you think is wrong.")
    return not (row.unchanged or row.errors)


def _earlier_disputes(lines: Sequence[InvoiceLine]) -> dict[tuple[int, int | None], list[Dispute]]:
    """By the line that first carried the charge, and the charge if the line is a sum."""
    firsts = {line.first.pk for line in lines}
    copies = InvoiceLine.objects.filter(original__in=firsts).values_list("pk", flat=True)
    disputes = defaultdict(list)
    for dispute in Dispute.objects.filter(line__in=[*firsts, *copies]).select_related("line"):
        disputes[dispute.line.original_id or dispute.line_id, dispute.charge_id].append(dispute)
    return disputes


def _is_new(row: Row, earlier: Sequence[Dispute]) -> bool:
    """The same words and amount are the same query, even once it has been decided or withdrawn."""
    if any(each.query == row["query"] and _pence(row) in (None, each.net_pence) for each in earlier):
        row.unchanged = True
    elif still_open := next((each for each in earlier if each.is_open), None):
        row.error("charge_id", f"This charge already has an open query ({still_open}). Withdraw that one first.")
    return not (row.unchanged or row.errors)


def _check_amount(row: Row, line: InvoiceLine, charge: Charge, left: dict[int, int]) -> None:
    """`left` is what the file's earlier rows have left of each line."""
    if line.pk not in left:
        left[line.pk] = disputable_pence(line)
    limit = min(left[line.pk], disputable_pence(line, charge))
    pence = _pence(row) or limit
    if limit <= 0:
        row.error("charge_id", "There is nothing left on this charge to query.")
    elif pence > limit:
        row.error("amount", f"Give an amount of up to {format_pence(limit)}, which is what is left to query.")
    else:
        left[line.pk] -= pence
        row.found = NewDispute(line, charge, pence, row["query"])
        about = filter(None, [f"line {line.position} of {line.invoice.number}", line.reference, charge.spid])
        row.note = f"Queries {format_pence(pence)} on {', '.join(about)}"


def _pence(row: Row) -> int | None:
    return None if row["amount"] is None else to_pence(row["amount"])
