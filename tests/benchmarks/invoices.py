"""Billing's pages with `--size` work orders billed over a year to 20 retailers: `python -m tests.benchmarks.invoices`.

One month's worth of one retailer is posted and issued by the real operations. The rest is copied from it in SQL.
"""

import argparse
import time

from tests.benchmarks.pages import TARGET_MS, percentile_95
from tests.harness import private_stack

RETAILERS, MONTHS = 20, 12
INVOICES = RETAILERS * MONTHS
FIRST_ID = 10_000_000


def issue_one(wholesaler, retailer, jobs):
    from charges.billing.ledger import post_many
    from tests.fixtures.billing import ISSUED_AT, JUNE, issue, line

    job = {
        "source": "benchmark",
        "description": "A job",
        "service": "job",
        "day": JUNE,
        "actor": None,
        "now": ISSUED_AT,
    }
    job |= {"wholesaler": wholesaler, "retailer": retailer, "lines": [line("121"), line("112")]}
    post_many([{**job, "key": str(n), "subject": f"JOB-{n}"} for n in range(jobs)])
    start = time.perf_counter()
    invoice = issue(wholesaler, retailer)
    print(f"Issuing one invoice of {jobs:,} work orders: {time.perf_counter() - start:.2f} s")
    return invoice


def copy_for_the_year(invoice, retailers, jobs):
    from django.db import connection

    from tests.benchmarks.history import copy, pick

    its_invoice = f"{FIRST_ID} + n / {jobs}"
    copy(
        invoice,
        0,
        INVOICES - 2,
        id=f"{FIRST_ID} + n",
        sequence="n + 2",
        number="'COPY-' || n",
        retailer_id=pick([retailer.pk for retailer in retailers]),
        month=f"(original.month + n / {RETAILERS} * interval '1 month')::date",
    )
    last = (INVOICES - 1) * jobs - 1
    copy(
        invoice.batches.first(),
        0,
        last,
        id=f"{FIRST_ID} + n",
        key="'copy-' || n",
        subject="'COPY-' || n",
        invoice_id=its_invoice,
    )
    for place, line in enumerate(invoice.lines.all()[:2]):
        charge = f"{FIRST_ID} + n * 2 + {place}"
        copy(line.charge, 0, last, id=charge, batch_id=f"{FIRST_ID} + n")
        position = f"n % {jobs} * 2 + {place + 1}"
        copy(line, 0, last, invoice_id=its_invoice, charge_id=charge, position=position, reference="'COPY-' || n")
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=1_000_000)
    jobs = -(-parser.parse_args().size // INVOICES)
    with private_stack() as stack:
        from charges.billing.models import Invoice
        from charges.billing.operations import set_credit_support
        from portal.accounts.models import Retailer, Wholesaler
        from portal.accounts.roles import Role
        from tests.fixtures.billing import ISSUED_AT
        from tests.fixtures.parties import make_party, make_user

        wholesaler = make_party(Wholesaler, "example", "Example Water")
        retailers = [make_party(Retailer, f"retailer-{n}", f"Retailer {n}") for n in range(RETAILERS)]
        for retailer in retailers:
            set_credit_support(wholesaler=wholesaler, retailer=retailer, amount_pence=1, actor=None, now=ISSUED_AT)
        copy_for_the_year(issue_one(wholesaler, retailers[0], jobs), retailers, jobs)
        invoices = list(Invoice.objects.all()[::6])
        pages = {
            "invoice": [each.get_absolute_url() for each in invoices],
            "invoice, last page": [f"{each.get_absolute_url()}?page={(jobs * 2 + 49) // 50}" for each in invoices],
            "invoice, find a job": [f"{each.get_absolute_url()}?q=COPY-{jobs}" for each in invoices],
            "line": [each.lines.last().get_absolute_url() for each in invoices],
            "invoices": ["/invoices/", "/invoices/?status=overdue"],
            "finance's home": ["/finance/"],
            "month end": ["/month-end/"],
        }
        base, finance = stack.start_web(), make_user(wholesaler, Role.FINANCE)
        print(f"95th percentile, with {jobs * INVOICES:,} work orders billed")
        for name, addresses in pages.items():
            ms = percentile_95(base, finance, addresses)
            print(f"{name:<24}{ms:>6.0f} ms{'' if ms < TARGET_MS else '  misses the target'}")


if __name__ == "__main__":
    main()
