"""Downloads, which pages and the API both serve."""

import io
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import Any

from django.http import HttpResponseBase, StreamingHttpResponse

from charges.billing.documents.schedule import HEADER, schedule_rows
from charges.billing.documents.sending import pdf_of
from charges.billing.documents.statement import render_statement
from charges.billing.documents.ubl import render_ubl
from charges.billing.models import Invoice
from charges.billing.queries.journal import Posting
from charges.billing.queries.positions import AGES, Position
from charges.billing.queries.reports import RevenueRow, VatRow
from charges.billing.queries.statements import Statement
from portal.core.money import to_pounds
from portal.files.downloads import csv_download, download
from portal.files.writing import csv_chunks


def pdf_download(document: Invoice) -> HttpResponseBase:
    return download(pdf_of(document), f"{document.file_stem}.pdf")


def schedule_download(document: Invoice) -> HttpResponseBase:
    return csv_download(f"{document.file_stem}.csv", HEADER, schedule_rows(document))


def ubl_download(document: Invoice) -> HttpResponseBase:
    return download(render_ubl(document), f"{document.file_stem}.xml")


def archive_download(documents: Iterable[Invoice], month: date) -> HttpResponseBase:
    """Streamed as it is made, because the schedules of a large month run to millions of rows."""
    response = StreamingHttpResponse(_zipped(list(documents)), content_type="application/zip")
    response["Content-Disposition"] = f'attachment; filename="documents-{month:%Y-%m}.zip"'
    response["Cache-Control"] = "private, no-store"
    return response


class _Pipe(io.RawIOBase):
    """Keeps what the archive writes until it is taken."""

    def __init__(self) -> None:
        self.pieces: list[bytes] = []

    def write(self, data: Any) -> int:
        self.pieces.append(bytes(data))
        return len(data)

    def take(self) -> bytes:
        taken, self.pieces = b"".join(self.pieces), []
        return taken


def _zipped(documents: list[Invoice]) -> Iterator[bytes]:
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED) as archive:
        for document in documents:
            stem = f"{document.seller['code']}/{document.buyer['code']}/{document.file_stem}"
            archive.writestr(f"{stem}.pdf", pdf_of(document))
            archive.writestr(f"{stem}.xml", render_ubl(document))
            entry = zipfile.ZipInfo(f"{stem}.csv", document.issued_at.timetuple()[:6])
            entry.compress_type = zipfile.ZIP_DEFLATED
            with archive.open(entry, "w", force_zip64=True) as schedule:
                for chunk in csv_chunks(HEADER, schedule_rows(document)):
                    schedule.write(chunk)
                    yield pipe.take()
    yield pipe.take()


def journal_download(postings: list[Posting], month: date) -> HttpResponseBase:
    header = ("date", "document", "retailer", "account_code", "account", "service", "debit", "credit")
    rows = (
        (
            p.day,
            p.document,
            p.retailer,
            p.account_code,
            p.account_name,
            p.service,
            to_pounds(p.debit_pence),
            to_pounds(p.credit_pence),
        )
        for p in postings
    )
    return csv_download(f"journal-{month:%Y-%m}.csv", header, rows)


def vat_download(summary: list[VatRow]) -> HttpResponseBase:
    header = ("month", "treatment", "vat_percent", "invoiced", "credited", "net", "vat")
    rows = (
        (
            f"{r.month:%Y-%m}",
            r.treatment.value,
            r.percent,
            *map(to_pounds, (r.invoiced_pence, r.credited_pence, r.net_pence, r.vat_pence)),
        )
        for r in summary
    )
    return csv_download("vat-summary.csv", header, rows)


def revenue_download(revenue: list[RevenueRow]) -> HttpResponseBase:
    rows = ((f"{r.month:%Y-%m}", r.retailer, r.kind.value, r.service, to_pounds(r.net_pence)) for r in revenue)
    return csv_download("revenue.csv", ("month", "retailer", "kind", "service", "net"), rows)


def statement_download(statement: Statement) -> HttpResponseBase:
    opening = (statement.first, "Brought forward", None, to_pounds(statement.opening_pence))
    rows = ((e.day, e.description, to_pounds(e.amount_pence), to_pounds(e.balance_pence)) for e in statement.entries)
    return csv_download(f"{statement.file_stem}.csv", ("date", "description", "amount", "balance"), [opening, *rows])


def statement_pdf_download(statement: Statement, now: datetime) -> HttpResponseBase:
    return download(render_statement(statement, now), f"{statement.file_stem}.pdf")


def aged_debt_download(positions: list[Position], today: date) -> HttpResponseBase:
    header = (
        "wholesaler",
        "retailer",
        "not due",
        *(age.lower() for age in AGES),
        "disputed",
        "unused credit",
        "balance",
    )
    rows = (
        (
            p.account.wholesaler.code,
            p.account.retailer.code,
            *map(
                to_pounds,
                (
                    p.debt.not_due_pence,
                    *p.debt.aged_pence,
                    p.debt.disputed_pence,
                    -p.debt.credit_pence,
                    p.debt.balance_pence,
                ),
            ),
        )
        for p in positions
    )
    return csv_download(f"aged-debt-{today}.csv", header, rows)
