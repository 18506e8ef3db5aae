"""The published tariff years have ended, so the demo copies them into the years that it needs."""

from datetime import date, datetime, timedelta

from django.core.management import call_command

from charges.tariffs.models import TariffYear
from charges.tariffs.operations import publish_illustrative_copy

# So that a visit booked or a job finished in the next few weeks has a tariff too.
LOOK_AHEAD = timedelta(days=45)


def publish_years(*, first: date, today: date, now: datetime) -> None:
    call_command("load_tariffs", verbosity=0)
    for source in TariffYear.objects.published().filter(illustrative=False, version=1, kind="wholesale"):
        taken = set(TariffYear.objects.published().filter(code=source.code).values_list("starts", flat=True))
        for year in range(_april_before(first).year, _april_before(today + LOOK_AHEAD).year + 1):
            if (starts := date(year, 4, 1)) not in taken:
                publish_illustrative_copy(source=source, starts=starts, now=now)


def _april_before(day: date) -> date:
    return date(day.year - (day.month < 4), 4, 1)
