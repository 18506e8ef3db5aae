from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.conf import settings
from django.db import IntegrityError, connection, transaction

from charges.billing.models import Charge, ChargeBatch, Explanation

# A plain tuple of these, which is the cheapest thing to make by the million.
COLUMNS = "explanation_id, spid, starts_on, ends_on, quantity, days, days_in_year, amount_pence"
ChargeRow = tuple[int, str, date, date, Decimal, int | None, int | None, int]
POSTGRES_TYPES = ["int8", "int8", "varchar", "date", "date", "numeric", "int2", "int2", "int8"]


def write_batch(batch: ChargeBatch, rows: Sequence[ChargeRow]) -> ChargeBatch:
    """Saves a new batch with its totals and its rows. If its key was posted before, returns that batch instead."""
    batch.line_count = len(rows)
    batch.vat_percent = _vat_percent(batch)
    for treatment, pence in _totals(rows).items():
        setattr(batch, f"{treatment}_pence", pence)
    try:
        with transaction.atomic():
            batch.save(force_insert=True)
            write_rows(batch.pk, rows)
    except IntegrityError:
        if earlier := ChargeBatch.objects.filter(source=batch.source, key=batch.key).first():
            return earlier
        raise
    return batch


def write_rows(batch_id: int, rows: Sequence[ChargeRow]) -> None:
    target = f"{Charge._meta.db_table} (batch_id, {COLUMNS})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN (FORMAT BINARY)") as copy:
                copy.set_types(POSTGRES_TYPES)
                for row in rows:
                    copy.write_row((batch_id, *row))
        else:
            cursor.executemany(
                f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(POSTGRES_TYPES))})",
                [(batch_id, *row[:4], format(row[4], "f"), *row[5:]) for row in rows],
            )


def _totals(rows: Sequence[ChargeRow]) -> dict[str, int]:
    by_explanation: dict[int, int] = defaultdict(int)
    for row in rows:
        by_explanation[row[0]] += row[-1]
    treatments = dict(Explanation.objects.filter(pk__in=list(by_explanation)).values_list("pk", "vat"))
    totals: dict[str, int] = defaultdict(int)
    for explanation_id, pence in by_explanation.items():
        totals[treatments[explanation_id]] += pence
    return totals


def _vat_percent(batch: ChargeBatch) -> Decimal:
    """A correction bears VAT at the rate of the supply that it corrects, whatever the rate has since become."""
    same_supply = ChargeBatch.objects.about(batch.source, batch.subject).filter(
        wholesaler=batch.wholesaler_id, month=batch.month
    )
    return next(iter(same_supply.values_list("vat_percent", flat=True)[:1]), settings.SLUICE_VAT_PERCENT)
