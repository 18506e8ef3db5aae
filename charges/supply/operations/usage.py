"""Keeping each meter's usage in step with its reads."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from charges.supply.models import FOREVER, Meter, Usage, UsageRow
from charges.supply.models.bulk import Among, insert_rows
from charges.supply.queries.usage import readings_of, usage_rows
from charges.supply.register.metering import Reading
from portal.core.batching import batched

COLUMNS = UsageRow._fields


class Metered(NamedTuple):
    """A meter, all its accepted reads, and the day from which its usage may have changed."""

    meter: Meter
    readings: Sequence[Reading] = ()
    since: date = date.min


def work_out_usage(meter: Meter) -> None:
    store_usage([Metered(meter, readings_of(meter))])


def store_usage(changes: Iterable[Metered]) -> None:
    """Rewrites each meter's usage from its `since`. For a new read that is only the last stretch."""
    for some in batched(changes):
        since = {each.meter.pk: each.since for each in some}
        points = Among("supply_point", {each.meter.supply_point_id for each in some})
        stored = Usage.objects.filter(points, until__gt=min(since.values())).values_list("pk", "meter", "until")
        outdated = [pk for pk, meter, until in stored if until > since.get(meter, FOREVER)]
        Usage.objects.filter(Among("pk", outdated)).delete()
        insert_rows(Usage, COLUMNS, [row for each in some for row in usage_rows(*each)])
