"""Damages next year's copy of each shipped tariff in seeded ways, and prints what the checks catch and what they miss.

It needs no database, so the check of live supply points and open requests has no part in the score.
"""

import argparse
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import django

TARGET_PERCENT = 95


def print_scores(title, groups, settings):
    print(
        f"\n{title:32}{'made':>6}{'change a bill':>15}"
        + "".join(f"{f'({n})':>22}" for n in range(1, len(settings) + 1))
    )
    for name, group in groups.items():
        billed = [trial for trial in group if trial.verdicts]
        scores = (score(Counter(trial.verdicts[setting] for trial in billed)) for setting in settings)
        print(f"{name:32}{len(group):6}{len(billed):15}" + "".join(f"{each:>22}" for each in scores))


def score(verdicts):
    caught = verdicts["stopped"] + verdicts["warned"]
    return f"{verdicts['stopped']}+{verdicts['warned']} = {caught / verdicts.total():.1%}" if verdicts else "-"


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.damage", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=200, help="damages to each tariff")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
    django.setup()
    from tests.charges.engine.shipped import DOCUMENTS
    from tests.damage.damages import KINDS
    from tests.damage.scoring import MISSED, SETTINGS, measure

    with ProcessPoolExecutor(arguments.jobs, initializer=django.setup) as pool:
        results = list(pool.map(partial(measure, seed=arguments.seed, count=arguments.count), DOCUMENTS.values()))
    made = [trial for trials, _ in results for trial in trials]
    for number, setting in enumerate(SETTINGS, start=1):
        print(f"({number}) Stopped + warned of, {setting}")
    by_tariff = {key: [trial for trial in made if trial.tariff == key] for key in DOCUMENTS}
    print_scores("Tariff", by_tariff | {"All": made}, SETTINGS)
    print_scores("Kind", {kind: [trial for trial in made if trial.damage.kind == kind] for kind in KINDS}, SETTINGS)
    print("\nMissed, and in which settings:")
    for trial in made:
        if missed := [str(n) for n, each in enumerate(SETTINGS, start=1) if trial.verdicts.get(each) == MISSED]:
            print(f"  ({','.join(missed)}) {trial.tariff}, {trial.damage}")
    alarms = [f"  {alarm}" for _, alarms in results for alarm in alarms]
    print(f"\nNew warnings for an undamaged year or a plain uplift: {len(alarms)}", *alarms, sep="\n")
    verdicts = [trial.verdicts[SETTINGS[0]] for trial in made if trial.verdicts]
    return int(bool(alarms) or verdicts.count(MISSED) * 100 > len(verdicts) * (100 - TARGET_PERCENT))


if __name__ == "__main__":
    sys.exit(main())
