"""The desk's, retailers' and technicians' pages, with a tenth of `--size` requests stored and then with all of them.

Each page is fetched over HTTP, one call at a time, from one web process. Searches and requests differ on every call.
"""

import argparse
import random
import statistics
import time
from datetime import timedelta

import urllib3

from tests.harness import private_stack

CALLS = 40
WARM_UP = 3
TARGET_MS = 150
TARGET_RATIO = 2


def pages(history):
    """By name: who opens it, and the addresses that they open."""
    from django.utils import timezone

    from charges.billing.models import Invoice
    from tests.benchmarks.history import FIRST_ID, SERVICES, TRADES
    from workorders.models import WorkOrder

    desk, retailer, finance = history.desk[0], history.retailer_user, history.finance
    ids = random.Random(1).sample(range(FIRST_ID, FIRST_ID + history.size), CALLS)
    orders = list(WorkOrder.objects.filter(pk__in=ids).select_related("supply_point__premises"))
    points = [order.supply_point for order in orders]
    names = [point.premises.name.split()[0] for point in points]
    streets = [point.premises.address.removesuffix(" Sampleton") for point in points]
    serials = [point.meters.get().serial for point in points]
    numbers = [order.reference.removeprefix("RQ-") for order in orders]
    each_kind = [text for texts in zip(streets, serials, numbers, strict=True) for text in texts]
    days = [timezone.localdate(order.submitted_at) for order in orders]
    return {
        "desk's home": (desk, ["/home/"]),
        "retailer's home": (retailer, ["/home/"]),
        "queue": (desk, ["/requests/", "/requests/?page=2"]),
        "queue, named lists": (
            desk,
            [f"/requests/?show={n}" for n in ("mine", "overdue", "due_soon", "unpriced", "new")],
        ),
        "queue, all": (desk, ["/requests/?show=", "/requests/?state=rejected", "/requests/?state=reopened"]),
        "queue, by process": (desk, [f"/requests/?service={code}&retailer=retailer-3" for code in {*SERVICES, "H5"}]),
        "queue, by date": (
            desk,
            [f"/requests/?submitted_from={day - timedelta(30)}&submitted_to={day}" for day in days],
        ),
        "queue, by name": (desk, [f"/requests/?q={name}" for name in names]),
        "queue, by common word": (desk, [f"/requests/?q={trade}" for trade in TRADES]),
        "queue, by other text": (desk, [f"/requests/?q={text}" for text in each_kind]),
        "queue, a retailer's": (retailer, ["/requests/", "/requests/?show=", "/requests/?show=to_answer"]),
        "search, SPID": (desk, [f"/search/?q={point.spid}" for point in points]),
        "search, reference": (desk, [f"/search/?q={order.retailer_reference}" for order in orders]),
        "search, postcode": (desk, [f"/search/?q={point.premises.postcode}" for point in points]),
        "search, name": (desk, [f"/search/?q={name}" for name in names]),
        "search, no accents": (desk, [f"/search/?q={name} cafe" for name in names]),
        "search, street": (desk, [f"/search/?q={street}" for street in streets]),
        "search, meter serial": (desk, [f"/search/?q={text}" for serial in serials for text in (serial, serial[-6:])]),
        "search, part reference": (desk, [f"/search/?q={number}" for number in numbers]),
        "search, common word": (desk, [f"/search/?q={trade}" for trade in TRADES]),
        "search, a retailer's": (retailer, [f"/search/?q={word}" for word in (*names[:10], *TRADES, *each_kind)]),
        "supply points, by text": (desk, [f"/supply-points/?q={text}" for text in (*TRADES, *each_kind)]),
        "request": (desk, [order.get_absolute_url() for order in (history.order, *orders)]),
        "diary": (desk, [f"/visits/?day={timezone.localdate() + timedelta(1)}&page={page}" for page in (1, 2, 3, 4)]),
        "triage": (desk, ["/triage/"]),
        "technician's day": (history.technicians[0], ["/my-day/"]),
        "invoice": (finance, [Invoice.objects.get().get_absolute_url()]),
    }


def percentile_95(base, user, addresses):
    from django.conf import settings

    from tests.fixtures.parties import client_for

    session = client_for(user).cookies[settings.SESSION_COOKIE_NAME]
    times = []
    with urllib3.PoolManager(headers={"Cookie": f"{session.key}={session.value}"}) as http:
        for call in range(WARM_UP + CALLS):
            address, start = addresses[call % len(addresses)], time.perf_counter()
            response = http.request("GET", base + address)
            times.append((time.perf_counter() - start) * 1000)
            if response.status != 200 or "/accounts/" in (response.url or ""):
                raise RuntimeError(f"{address} gave {response.status} at {response.url}")
    return statistics.quantiles(times[WARM_UP:], n=20, method="inclusive")[-1]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=1_000_000)
    parser.add_argument("--requests-per-point", type=int, default=4, help="1 stores as many supply points as requests.")
    options = parser.parse_args()
    size = options.size
    with private_stack() as stack:
        from tests.benchmarks.history import History

        history, base, runs = History(size, options.requests_per_point), stack.start_web(), []
        for stored in (size // 10, size):
            history.grow_to(stored)
            runs.append({name: percentile_95(base, *page) for name, page in pages(history).items()})
    print(f"{'95th percentile, ms':<24}{size // 10:>10,}{size:>12,}{'ratio':>8}")
    for name, small in runs[0].items():
        large = runs[1][name]
        missed = "" if large < TARGET_MS and large <= small * TARGET_RATIO else "  misses the target"
        print(f"{name:<24}{small:>10.0f}{large:>12.0f}{large / small:>8.2f}{missed}")


if __name__ == "__main__":
    main()
