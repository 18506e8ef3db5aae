"""Bringing the ledger into line with the register, for one tranche of one month."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet

from charges.billing.ledger import correction, locks, store_explanations
from charges.billing.ledger.corrections import queue_group_corrections
from charges.billing.ledger.rows import ChargeRow, write_batches
from charges.billing.models import ChargeBatch, Kind
from charges.billing.subjects import Subject, histories_of
from charges.billing.subjects.history import differences, keeping_unchanged
from charges.supply.charging.charged import Charged, LedgerLine, subject_of
from charges.supply.charging.evidence import keep_evidence
from charges.supply.charging.pricing import PricedLine
from charges.supply.charging.supplies import Supplies, fetch_supplies, points_in
from charges.supply.charging.unapproved import unapproved_in, without_falls
from charges.supply.charging.volumes import CannotChargeError
from charges.supply.models import SOURCE, Hold, Tranche
from charges.supply.models.bulk import pause_gc
from charges.tariffs.models import TariffYear
from portal.core.isolation import explain_failure, isolated

# By the retailer, and the batch that they correct if they do.
Rows = dict[tuple[int, int | None], list[ChargeRow]]


class Posted(NamedTuple):
    supply_points: int
    lines: int
    net_pence: int
    held: int


def lock_tranches(tranches: QuerySet[Tranche]) -> list[Tranche]:
    """Locks their rows, so that the second of two runs at once sees the first's lines and finds nothing to add."""
    return list(tranches.select_for_update(no_key=True).order_by("pk"))


@pause_gc()
@transaction.atomic(savepoint=False)
def post_tranche(
    tranche: Tranche, *, only: Collection[int] | None = None, rebilling: TariffYear | None = None, now: datetime
) -> Posted:
    """Posts what is due less what is charged, for a locked tranche, or `only` some of its supply points.

    If they cannot be saved together, each half is tried, until the supply point at fault is found and held.
    """
    failures: list[str] = []
    with isolated(tranche, on_failure=failures.append):
        return _post_together(tranche, only, rebilling, now)
    tranche.refresh_from_db()
    ids = list(points_in(tranche, only).values_list("pk", flat=True))
    if middle := len(ids) // 2:
        halves = (ids[:middle], ids[middle:])
        posted = [post_tranche(tranche, only=half, rebilling=rebilling, now=now) for half in halves]
        return Posted(*map(sum, zip(*posted, strict=True)))
    _replace_holds(tranche, ids, [Hold(supply_point_id=point, reason=failures[0], is_error=True) for point in ids])
    return Posted(supply_points=0, lines=0, net_pence=0, held=len(ids))


def _post_together(
    tranche: Tranche, only: Collection[int] | None, rebilling: TariffYear | None, now: datetime
) -> Posted:
    supplies = fetch_supplies(tranche, only)
    charged = Charged(tranche, supplies.spids.values(), rebilling=rebilling)
    due, holds = _price(supplies, charged)
    for point, changes in unapproved_in(tranche).items():
        if (spid := supplies.spids.get(point, "")) in due:
            due[spid] = without_falls(due[spid], supplies, charged, tranche, changes)
    _replace_holds(tranche, only, holds)
    lines, net = _post(tranche, _rows_to_post(tranche, due, charged), supplies, now)
    return Posted(sum(map(bool, due.values())), lines, net, len(holds))


def _replace_holds(tranche: Tranche, only: Collection[int] | None, holds: list[Hold]) -> None:
    (tranche.holds.all() if only is None else tranche.holds.filter(supply_point__in=only)).delete()
    for hold in holds:
        hold.tranche = tranche
    Hold.objects.bulk_create(holds)


def _price(supplies: Supplies, charged: Charged) -> tuple[dict[str, list[PricedLine]], list[Hold]]:
    due, holds = {}, []
    for point, spid in supplies.spids.items():
        try:
            due[spid] = charged.due_lines(point, supplies)
        except Exception as error:
            is_error = not isinstance(error, CannotChargeError)
            holds.append(Hold(supply_point_id=point, reason=explain_failure(spid, error), is_error=is_error))
    return due, holds


def _rows_to_post(tranche: Tranche, due: Mapping[str, list[PricedLine]], charged: Charged) -> Rows:
    # An explanation is slow to hash, and most lines share the very same key.
    keys = {id(key): key for lines in due.values() for _, _, _, key, _, _, _, _ in lines}
    stored_ids = store_explanations(keys.values())
    ids = {identity: stored_ids[key] for identity, key in keys.items()}
    rows: Rows = defaultdict(list)
    first_time: dict[int, list[ChargeRow]] = defaultdict(list)
    changed: dict[Subject, list[ChargeRow]] = {}
    for spid, lines in due.items():
        if spid not in charged.lines:
            for retailer, first, last, key, quantity, days, in_year, pence in lines:
                first_time[retailer].append((ids[id(key)], spid, first, last, quantity, days, in_year, pence))
            continue
        stored = [
            (retailer, ids[id(key)], first, last, quantity, days, in_year, pence)
            for retailer, first, last, key, quantity, days, in_year, pence in lines
        ]
        if stored != charged.lines[spid]:
            for retailer in {retailer for retailer, *_ in (*stored, *charged.lines[spid])}:
                was, now = (_rows_of(retailer, spid, each) for each in (charged.lines[spid], stored))
                if charged.is_corrected:
                    now = keeping_unchanged(differences((), was), now, charged.explanations)
                if differences(was, now):
                    changed[subject_of(tranche.wholesaler_id, retailer, spid, tranche.month)] = now
    locks.lock_accounts(tranche.wholesaler_id, {subject.retailer_id for subject in changed})
    rows.update({(retailer, None): its_rows for retailer, its_rows in first_time.items()})
    for subject, history in histories_of(changed).items():
        corrects = history.first_batch.pk if history.batches else None
        rows[subject.retailer_id, corrects] += correction(history, changed[subject])
    return rows


def _rows_of(retailer: int, spid: str, lines: Iterable[LedgerLine]) -> list[ChargeRow]:
    return [(line[1], spid, *line[2:]) for line in lines if line[0] == retailer]


def _post(tranche: Tranche, rows: Rows, supplies: Supplies, now: datetime) -> tuple[int, int]:
    if not rows:
        return 0, 0
    tranche.postings += 1
    order = sorted(rows, key=lambda key: (key[0], key[1] or 0))
    batches = write_batches([(_batch(tranche, *key, now), rows[key]) for key in order])
    keep_evidence(zip(batches, (rows[key] for key in order), strict=True), supplies)
    if corrected := {retailer for retailer, corrects in rows if corrects}:
        queue_group_corrections(tranche.wholesaler_id, corrected, tranche.month)
    lines, net = sum(batch.line_count for batch in batches), sum(batch.net_pence for batch in batches)
    tranche.line_count += lines
    tranche.net_pence += net
    tranche.save(update_fields=["postings", "line_count", "net_pence"])
    return lines, net


def _batch(tranche: Tranche, retailer_id: int, corrects_id: int | None, now: datetime) -> ChargeBatch:
    return ChargeBatch(
        wholesaler_id=tranche.wholesaler_id,
        retailer_id=retailer_id,
        kind=Kind.PRIMARY,
        source=SOURCE,
        key=f"{tranche.pk}:{tranche.postings}:{retailer_id}{f':{corrects_id}' if corrects_id else ''}",
        subject=f"{tranche.month:%Y-%m}",
        description=f"Primary charges for {tranche.month:%B %Y}",
        month=tranche.month,
        corrects_id=corrects_id,
        posted_at=now,
    )
