"""Two invented wholesalers' year, from files to invoices, beside `calculation`, whose figures a model worked out.

A supply point is named by the end of its SPID. S01 is paired with W01, and so on. All are Wendle's but S02.

W01  Charges per meter and per supply point, yearly and daily; a switch; a flagged rollover
S01  Another retailer than W01's; a return to sewer, changed in December from June; a monthly rate;
     surface water by volume; highway drainage by meter size
W02  Blocks scaled by days; a second meter from July; chargeable sizes, one of them 0; reads three months late
S02  Ashmere's; each meter's own sewerage size and return to sewer
W03  Blocks over the year, through a switch; a transfer read corrected four months later; a main meter
S03  Blocks over the year, less metered effluent; Mogden with ammonia, band and capacity terms, at 91.3%;
     surface water by meter size; highway drainage by volume
W04  W03's sub-meter, linked in November from May; a factor of 87.5%; an estimate after its last read
W05  Starts in June; standby capacity, usage and premium; maximum demand; takes over the site's charge;
     non-potable water by season, past a free volume, at 112.5%
S05  Blocks scaled by days, less calculated effluent; a sewerage size of 0; drainage by site area
W06  Shares W05's site; seasons; W04's serial under another maker
W07  Seasons; an estimate before its first read; an exchange; a vacancy
S07  A longer vacancy than W07's; effluent as a share of the water, at times under the minimum
W08  Assessed: fixed, by band, by meter size and by volume
S08  Assessed; surface water by rateable value; fixed highway drainage
W09  Unmeasured: the maximum by rateable value; pipe size; troughs and taps; a factor of 66.7%
S09  A factor of 0; fixed surface water; highway drainage by rateable value
W10  At the threshold of rateable value, then at the minimum; disconnected in February
W11  Between the minimum and the maximum
S11  Unmeasured; drainage by site area, with the community concession

`register/` has a file for each month that brought a change. `reads.csv` gives the month in which each read arrives.
"""

import csv
import io
import json
from collections import Counter
from decimal import Decimal
from pathlib import Path

from django.core.management import call_command

from portal.accounts.models import Wholesaler
from portal.accounts.roles import Role
from tests.fixtures.billing import at, csv_rows
from tests.fixtures.files import as_csv
from tests.fixtures.parties import api_for, make_user
from tests.market import calculation

HERE = Path(__file__).parent
WHOLESALERS = ["wendle", "ashmere"]
MONTHS = [f"{2023 + n // 12}-{n % 12 + 1:02}" for n in range(3, 17)]
YEAR = MONTHS[:12]


def command(*arguments):
    output = io.StringIO()
    call_command(*map(str, arguments), stdout=output, stderr=io.StringIO())
    return output.getvalue()


def import_what_arrived(month, folder):
    changes = HERE / "register" / f"{month}.csv"
    if changes.exists():
        command("import_file", "supply-points", changes)
    headings, *rows = csv.reader((HERE / "reads.csv").read_text().splitlines())
    if arrived := [row for row in rows if row[0] == month]:
        file = folder / f"reads-{month}.csv"
        file.write_bytes(as_csv(row[1:] for row in [headings, *arrived]))
        command("import_file", "reads", file)


def months_to_run(number):
    """The month just ended, and those 2 and 8 before. After the year's last reads, all of them."""
    return [YEAR[number - ago] for ago in (0, 2, 8) if ago <= number] if number < len(YEAR) else YEAR


def end_month(number):
    documents = []
    for code in WHOLESALERS:
        for month in months_to_run(number):
            command("charge", "--wholesaler", code, "--month", month)
        documents += map(json.loads, command("invoice", "--wholesaler", code, "--month", MONTHS[number]).splitlines())
    return documents


def invoiced():
    """Pence before VAT on the invoices' schedules, by wholesaler, SPID, retailer and month of supply."""
    pence = Counter()
    for code in WHOLESALERS:
        api = api_for(make_user(Wholesaler.objects.get(code=code), Role.FINANCE))
        for invoice in api.get("/api/v1/invoices/?page_size=500").json()["results"]:
            rows = csv_rows(api.get(f"/api/v1/invoices/{invoice['id']}/csv/"))
            for row in (row for row in rows if row["row"] == "charge"):
                pence[code, row["spid"], invoice["retailer"], row["from"][:7]] += int(Decimal(row["net"]) * 100)
    return pence


def test_what_was_invoiced_agrees_with_the_calculation(transactional_db, time_machine, tmp_path):
    time_machine.move_to(at(2023, 3, 1))
    command("import_file", "parties", HERE / "parties.csv")
    command("load_tariffs", *(HERE / f"{code}.yaml" for code in WHOLESALERS))

    documents = []
    for number, month in enumerate(MONTHS[:-1]):
        time_machine.move_to(at(*map(int, MONTHS[number + 1].split("-")), 1))
        import_what_arrived(month, tmp_path)
        documents += end_month(number)
        assert "The books are in order." in command("check_books")

    billed = invoiced()
    assert {key: pence for key, pence in billed.items() if pence} == calculation.bills()
    assert sum(Decimal(document["net"]) for document in documents) * 100 == sum(billed.values())
