"""What the checks say of each damaged draft."""

import re
from decimal import Decimal
from typing import NamedTuple

from charges import engine
from charges.tariffs.documents.examples import restated
from charges.tariffs.documents.moving import moved, years_later
from charges.tariffs.documents.uplift import Uplift
from charges.tariffs.queries import check_document
from tests.damage.bills import Bills
from tests.damage.damages import Damage, damages

STOPPED, WARNED, MISSED = "stopped", "warned", "missed"


class Setting(NamedTuple):
    has_earlier_year: bool
    has_examples_ticked: bool

    def __str__(self):
        earlier = "beside the year before" if self.has_earlier_year else "with no earlier year"
        return earlier + (", examples ticked through" if self.has_examples_ticked else "")


SETTINGS = [Setting(earlier, ticked) for earlier in (True, False) for ticked in (False, True)]


class Trial(NamedTuple):
    """It has `verdicts`, by setting, only if it changes a bill."""

    tariff: str
    damage: Damage
    verdicts: dict


def next_year(published, percent=3):
    """As the pages make it: copied, uplifted, and its examples confirmed."""
    copy = moved(published, starts=years_later(published.starts, 1))
    return restated(engine.compile_tariff(Uplift(Decimal(percent)).applied_to(copy)))


def false_alarms(published):
    """All that is said of the year as its own correction, as next year's copy, and as a plain uplift."""
    reports = [
        check_document(draft, published) for draft in (published, *(next_year(published, n) for n in (0, 3, 30)))
    ]
    return [fault for report in reports for fault in (*report.errors, *report.warnings)]


def trials(published, *, seed, count, cases_per_service=1500):
    sound = engine.compile_tariff(next_year(published))
    bills = Bills(sound, seed=seed, cases_per_service=cases_per_service)
    said_anyway = set(map(str, check_document(sound.document).warnings))
    for damage in damages(sound, seed=seed, count=count):
        draft, verdicts = damage.done_to(sound.document), {}
        if bills.are_changed_by(draft):
            drafts = {False: draft, True: ticked_through(draft)}
            for setting in SETTINGS:
                earlier = published if setting.has_earlier_year else None
                verdicts[setting] = verdict(
                    damage, check_document(drafts[setting.has_examples_ticked], earlier), said_anyway
                )
        yield Trial(published.key, damage, verdicts)


def measure(published, **options):
    return list(trials(published, **options)), [f"{published.key}: {fault}" for fault in false_alarms(published)]


def ticked_through(draft):
    try:
        return restated(engine.compile_tariff(draft))
    except engine.TariffError:
        return draft


def verdict(damage, report, said_anyway=()):
    if report.errors:
        return STOPPED
    names_it = re.compile(rf"\b{damage.noun} “?{re.escape(damage.name)}(?![\w/+-]|\.\w)", re.IGNORECASE).search
    return WARNED if any(names_it(text) for text in map(str, report.warnings) if text not in said_anyway) else MISSED
