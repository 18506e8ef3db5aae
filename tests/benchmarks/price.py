"""`manage.py price` on metered cases, beside LibreOffice Calc recalculating the same rows.

Both are timed as whole processes, from a file to a file, and the best of three runs is kept. Calc has the rates in two
look-up sheets and one formula a row. It gives a total, and no lines or explanations.
"""

import argparse
import csv
import json
import random
import shutil
import subprocess
import time
from datetime import date
from decimal import Decimal
from pathlib import Path

import xlsxwriter

from tests.commands import MANAGE, ROOT
from tests.harness import private_stack

TARIFF = "affinity/2022-23"
SIZES = [15, 20, 25, 40, 50, 80, 100]
# For each region and band, the refs of its volumetric rate and of its fixed charge.
BANDS = {
    ("central", "0-3"): ("C", None),
    ("central", "3-50"): ("D", None),
    ("central", "50+"): ("E", "B"),
    ("east", "0-3"): ("N", None),
    ("east", "25-50"): ("Q", "M"),
    ("southeast", "0-3"): ("W", None),
    ("southeast", "3-50"): ("X", None),
}
MONTHS = [("2022-04-01", "2022-04-30"), ("2022-07-01", "2022-07-31"), ("2023-02-01", "2023-02-28")]
FORMULA = (
    '=ROUND(VLOOKUP(A{n}&"-"&C{n},standing!$A$1:$B$99,2,0)*D{n}/365,2)'
    '+ROUND(VLOOKUP(A{n}&"_"&B{n},bands!$A$1:$C$9,3,0)*D{n}/365,2)'
    '+ROUND(VLOOKUP(A{n}&"_"&B{n},bands!$A$1:$C$9,2,0)*E{n},2)'
)


def made_up_facts(size):
    chance = random.Random(1)
    for _ in range(size):
        (region, band), (first, last) = chance.choice(list(BANDS)), chance.choice(MONTHS)
        meter = {"meter_size_mm": chance.choice(SIZES), "volume_m3": chance.randrange(1, 500_000) / 100}
        yield {"region": region, "band": band, "from": first, "to": last, **meter}


def write_cases(path, cases):
    with path.open("w") as file:
        for number, facts in enumerate(cases):
            print(
                json.dumps({"id": f"c{number}", "tariff": TARIFF, "service": "metered-water", "facts": facts}),
                file=file,
            )


def write_workbook(path, cases, rates):
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        rows, standing, bands = map(book.add_worksheet, ("cases", "standing", "bands"))
        refs = dict.fromkeys(f"{region}-{size}" for region, _ in BANDS for size in SIZES)
        for n, ref in enumerate(refs):
            standing.write_row(n, 0, [ref, rates[ref]])
        for n, ((region, band), (water, fixed)) in enumerate(BANDS.items()):
            bands.write_row(n, 0, [f"{region}_{band}".replace("+", ""), rates[water], rates.get(fixed, 0)])
        for n, facts in enumerate(cases):
            days = (date.fromisoformat(facts["to"]) - date.fromisoformat(facts["from"])).days + 1
            band = facts["band"].replace("+", "")
            rows.write_row(n, 0, [facts["region"], band, facts["meter_size_mm"], days, facts["volume_m3"]])
            # With no stored result, Calc has to work it out.
            rows.write_formula(n, 5, FORMULA.format(n=n + 1), None, "")


def best_seconds(command, output):
    times = []
    for _ in range(3):
        with output.open("wb") as file:
            started = time.perf_counter()
            subprocess.run(list(map(str, command)), stdout=file, check=True)
            times.append(time.perf_counter() - started)
    return min(times)


def calc(office, folder: Path, cases, rates):
    write_workbook(folder / "cases.xlsx", cases, rates)
    profile = f"-env:UserInstallation={(folder / 'office').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "csv", "--outdir", folder, folder / "cases.xlsx"]
    seconds = best_seconds(command, folder / "office.log")
    with (folder / "cases.csv").open() as file:
        return seconds, [round(Decimal(row[5]), 2) for row in csv.reader(file)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=100_000)
    size = parser.parse_args().size
    cases = list(made_up_facts(size))
    with private_stack() as stack:
        from charges.tariffs.queries import tariff_named

        folder = stack.directory
        stack.manage("load_tariffs", ROOT / "charges/tariffs/data" / f"{TARIFF.replace('/', '-')}.yaml")
        write_cases(folder / "cases.jsonl", cases)
        write_cases(folder / "one.jsonl", cases[:1])
        start_up = best_seconds([*MANAGE, "price", folder / "one.jsonl"], folder / "results.jsonl")
        ours = best_seconds([*MANAGE, "price", folder / "cases.jsonl"], folder / "results.jsonl")
        with (folder / "results.jsonl").open() as file:
            nets = [Decimal(json.loads(line)["net"]) for line in file]
        assert len(nets) == size
        print(f"manage.py price, {size:,} metered cases: {ours:.2f} s, of which {start_up:.2f} s is starting up")
        if not (office := shutil.which("soffice")):
            print("LibreOffice is not installed, so there is nothing to compare it with.")
            return
        theirs, totals = calc(office, folder, cases, dict(tariff_named(TARIFF).rates.values_list("ref", "amount")))
    gaps = [abs(net - total) for net, total in zip(nets, totals, strict=True)]
    assert max(gaps) <= Decimal("0.01"), "Calc has not priced the same cases."
    print(f"LibreOffice Calc, the same rows: {theirs:.2f} s, with {sum(map(bool, gaps))} totals a penny apart")
    print(f"Sluice takes {ours / theirs:.2f} times as long as Calc")


if __name__ == "__main__":
    main()
