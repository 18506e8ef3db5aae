"""Bringing the ledger into line with the register, for one tranche of one month."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import datetime
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet

from charges.billing.ledger import store_explanations
from charges.billing.ledger.rows import ChargeRow, write_batches
from charges.billing.models import ChargeBatch, Kind
from charges.supply.charging.charged import SOURCE, Charged, differences
from charges.supply.charging.pricing import PricedLine
from charges.supply.charging.supplies import Supplies, fetch_supplies
from charges.supply.charging.volumes import CannotChargeError
from charges.supply.models import Hold, Tranche
from charges.supply.models.bulk import no_cycle_collection


class Posted(NamedTuple):
    supply_points: int
    lines: int
    net_pence: int
    held: int


def lock_tranches(tranches: QuerySet[Tranche]) -> list[Tranche]:
    """Two runs at once take turns here, so the second sees the first's lines and finds nothing to add."""
    return list(tranches.select_for_update(no_key=True).order_by("pk"))


@no_cycle_collection()
@transaction.atomic(savepoint=False)
def post_tranche(
    tranche: Tranche, *, only: Collection[int] | None = None, with_corrections: bool = False, now: datetime
) -> Posted:
    """Posts what is due less what is charged, for a locked tranche, or `only` some of its supply points."""
    supplies = fetch_supplies(tranche, only)
    charged = Charged(tranche, supplies.spids.values())
    due, held = _price(supplies, charged, with_corrections)

    holds = tranche.holds.all() if only is None else tranche.holds.filter(supply_point__in=only)
    holds.delete()
    Hold.objects.bulk_create(Hold(tranche=tranche, supply_point_id=point, reason=why) for point, why in held.items())

    lines, net = _post(tranche, _rows_by_retailer(due, charged), now)
    return Posted(sum(map(bool, due.values())), lines, net, len(held))


def _price(
    supplies: Supplies, charged: Charged, with_corrections: bool
) -> tuple[dict[str, list[PricedLine]], dict[int, str]]:
    due, held = {}, {}
    for point, spid in supplies.spids.items():
        pricer = charged.latest if with_corrections else charged.pricer_for(spid)
        try:
            try:
                due[spid] = pricer.lines_of(point, supplies)
            except CannotChargeError:
                if pricer is charged.latest:
                    raise
                # A correction may have supplied the very price that its own version lacks.
                due[spid] = charged.latest.lines_of(point, supplies)
        except CannotChargeError as error:
            held[point] = str(error)
    return due, held


def _rows_by_retailer(due: Mapping[str, list[PricedLine]], charged: Charged) -> dict[int, list[ChargeRow]]:
    ids = store_explanations({line[3] for lines in due.values() for line in lines})
    rows: dict[int, list[ChargeRow]] = defaultdict(list)
    for spid, lines in due.items():
        if spid in charged.lines:
            stored = [(line[0], ids[line[3]], line[1], line[2], *line[4:]) for line in lines]
            for line in differences(charged.lines[spid], stored):
                rows[line[0]].append((line[1], spid, *line[2:]))
        else:
            for retailer, first, last, why, quantity, days, days_in_year, pence in lines:
                rows[retailer].append((ids[why], spid, first, last, quantity, days, days_in_year, pence))
    return rows


def _post(tranche: Tranche, rows: Mapping[int, list[ChargeRow]], now: datetime) -> tuple[int, int]:
    if not rows:
        return 0, 0
    tranche.postings += 1
    batches = write_batches([(_batch(tranche, retailer, now), rows[retailer]) for retailer in sorted(rows)])
    lines, net = sum(batch.line_count for batch in batches), sum(batch.net_pence for batch in batches)
    tranche.line_count += lines
    tranche.net_pence += net
    tranche.save(update_fields=["postings", "line_count", "net_pence"])
    return lines, net


def _batch(tranche: Tranche, retailer_id: int, now: datetime) -> ChargeBatch:
    return ChargeBatch(
        wholesaler_id=tranche.wholesaler_id,
        retailer_id=retailer_id,
        kind=Kind.PRIMARY,
        source=SOURCE,
        key=f"{tranche.pk}:{tranche.postings}:{retailer_id}",
        subject=f"{tranche.month:%Y-%m}",
        description=f"Primary charges for {tranche.month:%B %Y}",
        month=tranche.month,
        posted_at=now,
    )
