import io
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from python_calamine import CalamineWorkbook

from portal.core.readers import POUNDS
from portal.files.attachments import check_attachment
from portal.files.downloads import download
from portal.files.limits import FileError
from portal.files.reading import read_sheet
from portal.files.rows import Column
from portal.files.writing import write_csv, write_xlsx

HEADER = ["amount", "reference", "day", "at"]
ROW = [Decimal("-40.00"), "=1+1", date(2026, 4, 3), datetime(2023, 3, 31, 23, 30, tzinfo=UTC)]


def test_a_csv_has_a_number_and_inert_text():
    assert write_csv(HEADER, [ROW]).decode("utf-8-sig").splitlines()[1] == "-40.00,'=1+1,2026-04-03,2023-04-01 00:30"


def test_a_workbook_has_a_number_and_no_formula():
    content = write_xlsx(HEADER, [ROW])
    cells = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()[1]
    assert cells[:3] == [-40, "=1+1", date(2026, 4, 3)]
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
def test_what_is_written_reads_back_the_same(write):
    sheet = read_sheet(write(HEADER, [ROW]), [Column("amount", POUNDS), Column("reference")])
    assert sheet.rows[0].values == {"amount": -40, "reference": "=1+1"}


def test_a_download_is_never_shown_and_its_name_cannot_break_the_header():
    response = download(b"<p>", '../a"\r\nb.html')
    assert response["Content-Disposition"] == 'attachment; filename="ab.html"'
    assert (response["Content-Type"], response["X-Content-Type-Options"]) == ("application/octet-stream", "nosniff")


def test_an_attachment_is_judged_by_its_content():
    checked = check_attachment(SimpleUploadedFile("notice.html", b"%PDF-1.7"))
    assert (checked.name, checked.content_type) == ("notice.html.pdf", "application/pdf")
    with pytest.raises(FileError, match="not a PDF, JPG or PNG"):
        check_attachment(SimpleUploadedFile("notice.pdf", b"<html>"))


def test_an_attachment_over_the_limit_is_refused(settings):
    settings.SLUICE_MAX_ATTACHMENT_MB = 1
    with pytest.raises(FileError, match="limit of 1 MB"):
        check_attachment(SimpleUploadedFile("big.pdf", b"%PDF-" + bytes(2**20)))
