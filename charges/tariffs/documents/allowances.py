"""A tariff's allowance terms, as sentences."""

from collections.abc import Iterator, Sequence

from charges.engine import AllowanceCause, AllowanceTerms, LeakOwner
from charges.engine.facts.wording import listed, lower_first, sentence
from charges.tariffs import labels
from portal.core.wording import count_of


def summary(allowances: Sequence[AllowanceTerms]) -> dict[str, str]:
    """Every claim has its label, even with nothing to say, so that two years can be compared label by label."""
    claims = [(cause, whose) for cause in AllowanceCause for whose in (None, *LeakOwner)]
    return {
        f"Allowance for {claim_in_words(*claim)}": " ".join(
            in_words(each) for each in allowances if (each.cause, each.whose) == claim
        )
        for claim in claims
        if claim[1] is None or claim[0].can_have("whose")
    }


def claim_in_words(cause: str, whose: str | None) -> str:
    """Such as “a leak on the customer's pipework”."""
    where = f" on {lower_first(labels.LEAK_OWNERS[whose])}" if whose else ""
    return lower_first(labels.ALLOWANCE_CAUSES[cause]) + where


def services_of(terms: AllowanceTerms) -> str:
    return listed(lower_first(labels.SUPPLIES[code]) for code in terms.services)


def limits_of(terms: AllowanceTerms) -> dict[str, str]:
    """By its field's name, a sentence for each limit that is set."""
    limits = {}
    if not terms.offered:
        limits["offered"] = "It is not offered."
    if terms.conditions:
        limits["conditions"] = sentence(f"It is given only if {listed(map(_clause, terms.conditions))}")
    if terms.more_than_percent is not None:
        limits["more_than_percent"] = f"The share must be more than {terms.more_than_percent:f}%."
    if weeks := terms.repair_within_weeks:
        limits["repair_within_weeks"] = f"The leak must be repaired within {count_of(weeks, 'week')} of its report."
    if months := terms.claim_within_months:
        end = "the repair" if terms.is_for_a_leak else "the last day affected"
        limits["claim_within_months"] = f"It must be claimed within {_span(months)} of {end}."
    if months := terms.longest_months:
        end = " before the repair" if terms.is_for_a_leak else ""
        limits["longest_months"] = f"It covers at most {_span(months)}{end}."
    if (months := terms.backdating_months) is not None:
        earliest = f"{_span(months)} before the claim" if months else "the day of the claim"
        limits["backdating_months"] = f"It starts no earlier than {earliest}."
    if months := terms.repeat_after_months:
        moved = terms.new_occupier_months
        unless = f", unless the occupier has changed in the last {_span(moved)}" if moved else ""
        limits["repeat_after_months"] = f"A supply point has one in any {_span(months)}{unless}."
    return limits


def in_words(terms: AllowanceTerms) -> str:
    return " ".join(_sentences(terms))


def _sentences(terms: AllowanceTerms) -> Iterator[str]:
    limits = limits_of(terms)
    if terms.services:
        yield f"It is for {services_of(terms)}."
    elif terms.offered:
        yield "It is for wastewater." if terms.cause.is_lasting else "It is for every metered service."
    yield from limits.values()
    if limits and terms.discretionary:
        yield "The wholesaler may make an exception."
    if terms.note:
        yield terms.note
    if terms.clause:
        yield f"See {terms.clause}."


def _clause(condition: str) -> str:
    return lower_first(condition.removesuffix("."))


def _span(months: int) -> str:
    return count_of(months // 12, "year") if months > 24 and not months % 12 else count_of(months, "month")
