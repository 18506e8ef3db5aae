"""Importing a file of reads, and one a quarter of its size: `python -m tests.benchmarks.reads [--size N]`."""

import argparse
import resource

from django.db.models import Max

from tests.benchmarks.month import timed
from tests.harness import private_stack


def time_import(stack, meters, day):
    """One new read for each meter, through the whole command."""
    from charges.supply.models import Read

    path = stack.directory / "reads.csv"
    rows = (f"{spid},{serial},{day},{int(last_read) + 20}\n" for spid, serial, last_read in meters)
    path.write_text("spid,meter_serial,date,read\n" + "".join(rows))
    before, used = Read.objects.accepted().count(), resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime

    timing, _ = timed([stack.postgres], lambda: stack.manage("import_file", "reads", path))

    assert Read.objects.accepted().count() - before == len(meters), "some reads were not accepted"
    timing = timing._replace(processor=timing.processor + resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - used)
    print(f"{len(meters):,} reads: {timing}, {timing.seconds / len(meters) * 1e6:.0f} µs each")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=100_000)
    size = parser.parse_args().size
    with private_stack() as stack:
        from charges.supply.models import Meter
        from tests.benchmarks.market import seed

        seed(size * 2)
        in_place = Meter.objects.filter(removed_on=None).annotate(last_read=Max("reads__value")).order_by("pk")
        meters = list(in_place.values_list("supply_point__spid", "serial", "last_read")[: size + size // 4])
        print("Each meter has up to four earlier reads.")
        time_import(stack, meters[size:], "2022-08-01")
        time_import(stack, meters[:size], "2022-08-01")


if __name__ == "__main__":
    main()
