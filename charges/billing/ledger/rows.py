from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from django.conf import settings
from django.db import IntegrityError, connection, transaction
from psycopg.abc import Buffer
from psycopg.types.numeric import DecimalBinaryDumper
from psycopg.types.string import BytesBinaryDumper

from charges.billing.models import Charge, ChargeBatch, Explanation
from charges.billing.subjects.history import ChargeRow
from portal.core.errors import RefusalError
from portal.core.money import format_pence

COLUMNS = "explanation_id, spid, starts_on, ends_on, quantity, days, days_in_year, amount_pence"
# The quantity goes ready encoded.
POSTGRES_TYPES = ["int8", "int8", "varchar", "date", "date", "bytea", "int2", "int2", "int8"]

# Leaves room for an invoice to add batches up in its own 64-bit columns.
MAX_BATCH_PENCE = 10**17

Entry = tuple[ChargeBatch, Sequence[ChargeRow]]


def write_batch(batch: ChargeBatch, rows: Sequence[ChargeRow]) -> ChargeBatch:
    return write_batches([(batch, rows)])[0]


def write_batches(entries: Sequence[Entry]) -> list[ChargeBatch]:
    """Saves new batches with their totals and rows. For a key that was posted before, gives that batch instead."""
    _add_up(entries)
    _set_vat_percent([batch for batch, _ in entries if not isinstance(batch.vat_percent, Decimal)])
    try:
        with transaction.atomic():
            batches = ChargeBatch.objects.bulk_create(batch for batch, _ in entries)
            write_rows(entries)
            return batches
    except IntegrityError:
        for batch, _ in entries:
            batch.pk = None
        if len(entries) > 1:
            return [write_batch(*entry) for entry in entries]
        if earlier := ChargeBatch.objects.filter(source=entries[0][0].source, key=entries[0][0].key).first():
            return [earlier]
        raise


def write_rows(entries: Sequence[Entry]) -> None:
    target = f"{Charge._meta.db_table} (batch_id, {COLUMNS})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.adapters.register_dumper(None, BytesBinaryDumper)  # The default for `bytea` is written in Python.
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN (FORMAT BINARY)") as copy:
                copy.set_types(POSTGRES_TYPES)
                for batch, rows in entries:
                    pk = batch.pk
                    for explanation, spid, first, last, quantity, days, in_year, pence in rows:
                        copy.write_row(
                            (pk, explanation, spid, first, last, _numeric(str(quantity)), days, in_year, pence)
                        )
        else:
            cursor.executemany(
                f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(POSTGRES_TYPES))})",
                [(batch.pk, *row[:4], format(row[4], "f"), *row[5:]) for batch, rows in entries for row in rows],
            )


@lru_cache(maxsize=20_000)
def _numeric(quantity: str) -> Buffer | None:
    """A decimal costs more to encode than the rest of its row, and most recur. As text, 1.0 is not taken for 1."""
    return DecimalBinaryDumper(Decimal).dump(Decimal(quantity))


def _add_up(entries: Sequence[Entry]) -> None:
    used = {row[0] for _, rows in entries for row in rows}
    treatments = dict(Explanation.objects.filter(pk__in=used).values_list("pk", "vat"))
    for batch, rows in entries:
        totals: dict[str, int] = defaultdict(int)
        for row in rows:
            totals[treatments[row[0]]] += row[-1]
        batch.line_count = len(rows)
        for treatment, pence in totals.items():
            if abs(pence) > MAX_BATCH_PENCE:
                raise RefusalError(f"A charge of {format_pence(pence)} is too large to record. Check its quantity.")
            setattr(batch, f"{treatment}_pence", pence)


def _set_vat_percent(batches: Sequence[ChargeBatch]) -> None:
    """Gives each a provisional rate. Issuing settles it, by the time of supply or by what the batch corrects."""
    for batch in batches:
        batch.vat_percent = settings.SLUICE_VAT_PERCENT
