"""What a correction comes to in each period of its year.

It changes what differs from the version that it was started from, and each such change holds until the same thing was
next changed. Every later period gets a version of its own that carries the correction on.
"""

from collections.abc import Sequence
from copy import copy
from datetime import date
from typing import NamedTuple

from charges import engine
from charges.engine import TariffDocument, TariffError
from charges.tariffs import storage
from charges.tariffs.documents.differences import Difference, differences
from charges.tariffs.documents.examples import restated
from charges.tariffs.documents.merging import Place, merge, values_changed
from charges.tariffs.models import TariffYear
from charges.tariffs.queries.documents import document_of
from charges.tariffs.queries.years import spans_of


class Period(NamedTuple):
    """`year` prices these days in place of `replaces`. `left_out` are the correction's changes that end at `first`."""

    first: date
    last: date
    year: TariffYear
    replaces: TariffYear | None
    left_out: Sequence[Difference] = ()

    def changes(self, *, amounts: bool = True) -> list[Difference]:
        old = document_of(self.replaces or self.year)
        return but_examples(differences(old, document_of(self.year), amounts=amounts))


def versions_of(year: TariffYear) -> list[TariffYear]:
    """The published versions of the same year, oldest first."""
    return list(TariffYear.objects.published().filter(code=year.code, year=year.year).order_by("version"))


def version_on(year: TariffYear, day: date) -> TariffYear | None:
    return spans_of(versions_of(year), day, day)[0].year


def periods_of(year: TariffYear) -> list[Period]:
    """From the day that `year` takes effect. A draft's are worked out, and their years are unsaved copies."""
    versions = versions_of(year) if year.is_correction else []
    earlier = [each for each in versions if each.correction_key < year.correction_key]
    if not earlier:
        return [Period(year.effective_from, year.ends, year, None)]
    if not year.is_published:
        return _proposed(year, earlier)
    own = [each for each in versions if each.correction_key == year.correction_key]
    return [
        Period(first, last, version, spans_of(earlier, first, first)[0].year)
        for first, last, version in spans_of(own, own[0].effective_from, year.ends)
        if version
    ]


def year_before(year: TariffYear) -> TariffYear | None:
    """The version that the same tariff's previous year ended on."""
    earlier = TariffYear.objects.published().filter(code=year.code, ends__lt=year.starts)
    return earlier.order_by("-ends", "-version").first()


def compared_with(year: TariffYear) -> TariffYear | None:
    """What it was copied from. For a new year's draft, the version that that year now ends on."""
    source = year.based_on
    if source is None or year.is_correction or year.is_published or not source.is_published:
        return source
    return version_on(source, source.ends)


def but_examples(found: Sequence[Difference]) -> list[Difference]:
    """Worked examples follow the prices, and charge nobody."""
    return [each for each in found if not each.place.startswith("Example")]


def _proposed(draft: TariffYear, earlier: list[TariffYear]) -> list[Period]:
    periods: list[Period] = []
    base, new = draft.based_on, document_of(draft)
    for first, last, replaced in spans_of(earlier, draft.effective_from, draft.ends):
        assert replaced, "A year's first version takes effect on its first day."
        left_out: list[Difference] = []
        if base and base != replaced:
            fixed = _set_on(first, earlier)
            new, left_out = merge(document_of(base), new, into=document_of(replaced), overrule=not periods, fixed=fixed)
            new = _with_examples_restated(new)
        year = copy(draft)
        year.proposed, year.digest, year.effective_from = new, storage.digest_of(new), first
        periods.append(Period(first, last, year, replaced, but_examples(left_out)))
        base = replaced
    return periods


def _set_on(day: date, versions: Sequence[TariffYear]) -> dict[Place, object]:
    """What the corrections of that day named. It stays theirs even once the days before have the same value."""
    named: dict[Place, object] = {}
    for year in versions:
        if year.effective_from == day and year.is_correction and year.based_on and not year.carried_from:
            named |= values_changed(document_of(year.based_on), document_of(year))
    return named


def _with_examples_restated(document: TariffDocument) -> TariffDocument:
    try:
        return restated(engine.compile_tariff(document))
    except TariffError:
        return document  # The checks say why.
