"""All that somebody should see before they publish a draft, and what they have to confirm."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from charges.engine import Fault, Report
from charges.tariffs.documents.editing import FaultyTariffError, fingerprint
from charges.tariffs.documents.moving import years_later
from charges.tariffs.models import Repricing, TariffYear
from charges.tariffs.queries.changes import Changes
from charges.tariffs.queries.checks import check_period, check_year
from charges.tariffs.queries.impact import Impact, impact_of
from charges.tariffs.queries.past_work import work_in
from charges.tariffs.queries.periods import Period
from portal.core.money import format_pence
from portal.core.wording import count_of, long_date

LARGE_IMPACT_PERCENT = Decimal(10)


class Concern(NamedTuple):
    """Something to confirm. Its `key` covers the details, so a tick stands for nothing that came later."""

    statement: str
    details: Sequence[str] = ()

    @property
    def key(self) -> str:
        return fingerprint(self)[:16]


def usual_period(year: TariffYear, today: date) -> tuple[date, date]:
    """The days that a correction covers, or else the last twelve months before the year or before today."""
    if year.is_correction:
        return year.effective_from, year.ends
    last = min(today, year.starts - timedelta(1))
    return years_later(last, -1) + timedelta(1), last


def faults_carried_into(period: Period) -> list[Fault]:
    """What a correction breaks there. A fault that those days already have is no reason to refuse it."""
    return _from_its_day(period, check_period(period).errors)


def _from_its_day(period: Period, faults: Sequence[Fault]) -> list[Fault]:
    day = f"From {long_date(period.first)}"
    return [replace(fault, place=", ".join(filter(None, [day, fault.place]))) for fault in faults]


@dataclass
class Review:
    year: TariffYear
    today: date

    @cached_property
    def changes(self) -> Changes:
        return Changes(self.year)

    @cached_property
    def _reports(self) -> list[tuple[Period, Report]]:
        return [(period, check_period(period)) for period in self.changes.periods]

    @cached_property
    def errors(self) -> list[Fault]:
        """What stops publication, in the draft or in a later period that it is carried into."""
        if errors := check_year(self.year, live=False).errors:
            return errors
        try:
            (_, first), *later = self._reports
        except FaultyTariffError as error:
            return list(error.faults)
        return [*first.errors, *(fault for period, report in later for fault in _from_its_day(period, report.errors))]

    @cached_property
    def new_warnings(self) -> list[Fault]:
        """Those that what it follows did not have, in any period."""
        found: dict[str, Fault] = {}
        for number, (period, report) in enumerate(self._reports):
            for fault in report.warnings:
                found.setdefault(str(fault), _from_its_day(period, [fault])[0] if number else fault)
        return list(found.values())

    @property
    def old_warnings(self) -> list[Fault]:
        return self._reports[0][1].standing

    @cached_property
    def repricing(self) -> Repricing | None:
        return self.year.repricings.select_related("job").first()

    @property
    def period(self) -> tuple[date, date]:
        return usual_period(self.year, self.today)

    @cached_property
    def work_count(self) -> int:
        """How much there is to reprice."""
        return work_in(self.year, *self.period)

    @cached_property
    def impact(self) -> Impact | None:
        """Only if it was measured to the end, on the draft as it is now."""
        last = self.repricing
        return impact_of(last) if last and last.finished_at and not last.is_stale else None

    @property
    def is_measuring(self) -> bool:
        last = self.repricing
        return bool(last and not last.finished_at and not last.is_stale and last.job and last.job.state != "failed")

    @cached_property
    def impact_gap(self) -> str:
        """Why the impact does not tell the whole story, if it does not."""
        last, (first_day, last_day) = self.repricing, self.period
        if last is None:
            return "The impact has not been measured." if self.work_count else ""
        if last.is_stale:
            return "The draft has changed since its impact was measured."
        if not last.finished_at:
            return "The impact is still being measured." if self.is_measuring else "Measuring the impact failed."
        if last.work_count != work_in(self.year, last.first, last.last):
            return "More has been charged since the impact was measured."
        if work_in(self.year, max(first_day, last.first), min(last_day, last.last)) < self.work_count:
            days = f"{long_date(last.first)} to {long_date(last.last)}"
            return f"The impact was measured for {days}, which leaves out some of what has been charged."
        return ""

    @cached_property
    def concerns(self) -> list[Concern]:
        """The gravest first."""
        return [*self._of_impact(), *self._of_changes()]

    def _of_impact(self) -> Iterator[Concern]:
        if self.impact and (unpriced := self.impact.total.unpriced):
            rows = [f"{row.name}: {row.unpriced:,}" for row in self.impact.by_service.rows if row.unpriced]
            yield Concern(f"{count_of(unpriced, 'charge')} would have no price.", rows)
        if self.impact_gap:
            yield Concern(f"{self.impact_gap} Its effect on bills is not known.")
        if self.impact:
            large = [
                f"{row.name}: from {format_pence(row.old_pence)} to {format_pence(row.new_pence)}"
                for row in (self.impact.total, *self.impact.by_service.rows, *self.impact.by_retailer.rows)
                if abs(row.change_pence) * 100 > abs(row.old_pence) * LARGE_IMPACT_PERCENT
            ]
            if large:
                yield Concern(f"Some charges move by more than {LARGE_IMPACT_PERCENT}%.", large)

    def _of_changes(self) -> Iterator[Concern]:
        if new := self.new_warnings:
            yield Concern(f"The checks give {count_of(len(new), 'new warning')}.", list(map(str, new)))
        for day, left_out in self.changes.left_out:
            statement = f"From {long_date(day)}, a change that is already published holds instead of this correction."
            yield Concern(statement, [each.place for each in left_out])
