from collections.abc import Mapping
from datetime import date
from itertools import groupby

from charges import engine
from charges.engine import Answers, KnownFact, Result, Status, Tariff
from charges.engine.facts.answers import no_such
from charges.tariffs.models import TariffYear
from charges.tariffs.models.years import TariffYearQuerySet
from charges.tariffs.queries import compiled
from charges.tariffs.queries.years import Span, spans_of
from portal.core.spelling import nearest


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

    def price(self, case: object) -> Result:
        """A faulty case gives an invalid result, never an error."""
        if type(case) is not dict:
            return invalid("A case must be an object with a tariff, a service and its facts.")
        key, service, facts = case.get("tariff"), case.get("service"), case.get("facts")
        if type(key) is not str or type(service) is not str:
            return invalid(f"“{'service' if type(key) is str else 'tariff'}” is needed, as text.")
        if facts is None:
            if slip := next((name for name in case if name != "facts" and nearest(name, {"facts": True})), None):
                return invalid(f"There is no key called “{slip}”. Did you mean “facts”?")
            facts = {}
        if tariff := self._uncorrected.get(key):
            return engine.price(tariff, service, facts)
        spans = self._spans.get(key)
        if spans is None:
            return invalid(no_such("published tariff", key, self._spans))
        if len(spans) == 1:
            self._uncorrected[key] = compiled(_version(spans[0]))
        return self._price_by_date(spans, service, facts)

    def _price_by_date(self, spans: list[Span], service: str, facts: Answers) -> Result:
        """A supply takes the version in force on its days, and anything else the one in force today."""
        first = _day(facts, KnownFact.FROM) or self._today
        span = next((span for span in spans if first <= span.last), spans[-1])
        result = engine.price(compiled(_version(span)), service, facts)
        if result.is_priced and _day(facts, KnownFact.FROM) and (_day(facts, KnownFact.TO) or first) > span.last:
            return invalid(f"to: This tariff was corrected after {span.last}. Price the days up to then separately.")
        return result


def _version(span: Span) -> TariffYear:
    assert span.year, "A year's first version takes effect on its first day."
    return span.year


def _day(facts: Answers, name: str) -> date | None:
    text = facts.get(name) if isinstance(facts, Mapping) else None
    try:
        return date.fromisoformat(text.strip()) if isinstance(text, str) else None
    except ValueError:
        return None
