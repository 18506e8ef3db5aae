from collections.abc import Mapping
from datetime import date
from itertools import groupby
from typing import Any

from charges import engine
from charges.engine import Result, Status, Tariff
from charges.engine.facts.answers import no_such
from charges.tariffs.models import TariffYear
from charges.tariffs.models.years import TariffYearQuerySet
from charges.tariffs.queries import compiled
from charges.tariffs.queries.years import Span, spans_of


def invalid(message: str) -> Result:
    return Result(Status.INVALID, message=message)


class PriceList:
    """Prices cases against those of `years` that are published, compiling each when it is first named."""

    def __init__(self, years: TariffYearQuerySet, *, today: date) -> None:
        self._today = today
        self._spans: dict[str, list[Span]] = {}
        for key, group in groupby(years.published().order_by("code", "year"), key=lambda year: year.key):
            versions = list(group)
            self._spans[key] = spans_of(versions, versions[0].starts, versions[0].ends)
        self._uncorrected: dict[str, Tariff] = {}

    def price(self, case: Any) -> Result:
        """A faulty case gives an invalid result, never an error."""
        if type(case) is not dict:
            return invalid("A case must be an object with a tariff, a service and its facts.")
        key, service, facts = case.get("tariff"), case.get("service"), case.get("facts")
        if type(key) is not str or type(service) is not str:
            return invalid(f"“{'service' if type(key) is str else 'tariff'}” is needed, as text.")
        facts = {} if facts is None else facts
        if tariff := self._uncorrected.get(key):
            return engine.price(tariff, service, facts)
        spans = self._spans.get(key)
        if spans is None:
            return invalid(no_such("published tariff", key, self._spans))
        if len(spans) == 1:
            self._uncorrected[key] = compiled(_version(spans[0]))
        return self._price_by_date(spans, service, facts)

    def _price_by_date(self, spans: list[Span], service: str, facts: Any) -> Result:
        """A supply takes the version in force on its days, and anything else the one in force today."""
        first = _day(facts, "from") or self._today
        span = next((span for span in spans if first <= span.last), spans[-1])
        result = engine.price(compiled(_version(span)), service, facts)
        if result.is_priced and _day(facts, "from") and (_day(facts, "to") or first) > span.last:
            return invalid(f"to: This tariff was corrected after {span.last}. Price the days up to then separately.")
        return result


def _version(span: Span) -> TariffYear:
    assert span.year, "A year's first version takes effect on its first day."
    return span.year


def _day(facts: Any, name: str) -> date | None:
    try:
        return date.fromisoformat(facts[name].strip()) if isinstance(facts, Mapping) else None
    except (KeyError, AttributeError, ValueError):
        return None
