"""How fast the engine prices, with no database: `python -m tests.benchmarks.engine [--size N]`."""

import argparse
import json
import random
import time
from decimal import Decimal

from charges.engine import compile_tariff, plan, price
from tests.charges.engine.shipped import DOCUMENTS

JUNE = {"from": "2022-06-01", "to": "2022-06-30"}
BANDS = [("central", "0-3"), ("central", "50+"), ("east", "5-25"), ("east", "100+"), ("southeast", "3-50")]


def measure(name, size, work):
    """Processor time, so that other work on the machine counts for less."""
    tariff = compile_tariff(DOCUMENTS["affinity/2022-23"])
    started = time.process_time()
    results = sum(1 for result in work(tariff) if result.is_priced)
    seconds = time.process_time() - started
    assert results == size, f"{name}: only {results} of {size} were priced"
    print(f"{name}: {seconds:.2f} s for {size:,}, {seconds / size * 1e6:.1f} µs each")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=100_000)
    size, chance = parser.parse_args().size, random.Random(1)
    profiles = [{"region": r, "band": b, "meter_size_mm": s} for r, b in BANDS for s in (15, 20, 25, 50, 100)]
    metered = [(chance.randrange(len(profiles)), Decimal(chance.randrange(10**7)) / 1000) for _ in range(size)]
    cases = [json.dumps({**profiles[n], **JUNE, "volume_m3": str(volume)}) for n, volume in metered]
    values = chance.sample(range(1, 100 * size), size)

    def by_plan(tariff):
        plans = [plan(tariff, "metered-water", profile) for profile in profiles]
        return (plans[n].price(days=30, volume_m3=volume) for n, volume in metered)

    def by_price(tariff, read=lambda: map(json.loads, cases), write=json.dumps):
        for facts in read():
            result = price(tariff, "metered-water", facts)
            write(result.as_json())
            yield result

    def unmeasured(tariff):
        profiles = ({"region": "central", "area": "lee", "rateable_value": value} for value in values)
        return (plan(tariff, "unmeasured-water", profile).price(days=30) for profile in profiles)

    facts = [json.loads(case) for case in cases]
    measure("Metered, from a plan", size, by_plan)
    measure("Metered, from facts to a JSON object", size, lambda tariff: by_price(tariff, lambda: facts, len))
    measure("Metered, from JSON text to JSON text", size, by_price)
    measure("Unmeasured, each with a new rateable value", size, unmeasured)


if __name__ == "__main__":
    main()
