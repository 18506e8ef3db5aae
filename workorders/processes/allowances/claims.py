"""One claim for an allowance, beside the terms that it falls under."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

from charges.engine import WASTEWATER, AllowanceCause, AllowanceTerms, KnownFact, family_of
from charges.engine.facts.wording import listed, sentence
from charges.supply.models.services import SERVICE_NAMES
from charges.tariffs.documents import allowances as words
from portal.core.months import add_months
from portal.core.wording import long_date
from workorders.facts import day_in, number_in
from workorders.models import WorkOrder
from workorders.processes.allowances import questions as ask
from workorders.processes.base import Case, TermsCheck
from workorders.processes.questions import Question

# What a tariff with no allowance terms allows.
USUAL_CAUSES = (
    AllowanceCause.LEAK,
    AllowanceCause.FIRE_FIGHTING,
    AllowanceCause.METER_FAULT,
    AllowanceCause.NON_RETURN,
)


@dataclass(frozen=True)
class Claim:
    case: Case

    @property
    def cause(self) -> AllowanceCause | None:
        return AllowanceCause(given) if (given := self.case.facts.get(ask.CAUSE.name)) else None

    @property
    def is_lasting(self) -> bool:
        return bool(self.cause and self.cause.is_lasting)

    @property
    def first(self) -> date | None:
        return self._day(ask.FIRST_DAY)

    @cached_property
    def starts(self) -> date | None:
        """Its first day on the register, which has charged for none before its own first."""
        registered = self.case.site.point.periods.values_list("starts", flat=True).first()
        return max(self.first, registered) if self.first and registered else self.first

    @property
    def last(self) -> date | None:
        return None if self.is_lasting else self._day(ask.LAST_DAY)

    @property
    def ended(self) -> date | None:
        """The day of a leak's repair, or else the last day affected."""
        return (self._day(ask.REPAIRED) if self.cause is AllowanceCause.LEAK else None) or self.last

    def _day(self, question: Question) -> date | None:
        return day_in(self.case.facts, question.name)

    # Which terms it falls under

    @cached_property
    def for_its_cause(self) -> list[AllowanceTerms]:
        return [each for each in self.case.terms.allowances if each.cause is self.cause]

    @property
    def turns_on_whose(self) -> bool:
        return any(each.whose for each in self.for_its_cause)

    @cached_property
    def terms(self) -> AllowanceTerms | None:
        """None if the tariff has no allowance terms, or the answers do not yet say which apply."""
        whose = self.case.facts.get(ask.WHOSE.name) if self.turns_on_whose else None
        if not (self.cause and self.case.terms.allowances) or (self.turns_on_whose and not whose):
            return None
        fitting = [each for each in self.for_its_cause if each.whose == whose]
        if self.is_lasting:
            fitting = [each for each in fitting if self.service in self._held_of(each)] or fitting
        return fitting[0] if fitting else AllowanceTerms(cause=self.cause, whose=whose, offered=False)

    @cached_property
    def held(self) -> list[str]:
        """The supply point's services on the days claimed for, or failing those on the day of the request."""
        first, periods = self.starts, self.case.site.point.periods.all()
        if first and self.case.terms.allowances:
            then = [each for each in periods if each.starts <= (self.last or first) and first < each.until]
            if then:
                return list(dict.fromkeys(code for each in then for code in each.services))
        return list(self.case.site.services)

    def _held_of(self, terms: AllowanceTerms | None) -> list[str]:
        if terms and terms.services:
            return [code.value for code in terms.services if code in self.held]
        return [code for code in self.held if family_of(code) == WASTEWATER] if self.is_lasting else []

    @property
    def services(self) -> list[str]:
        """Those that a volume comes off. With none, the terms name none, and it comes off every metered service."""
        return self._held_of(self.terms)

    @property
    def choice_of_services(self) -> list[str]:
        """Those that a lasting allowance could change. It changes one."""
        if not self.for_its_cause:
            return self._held_of(None)
        return [code for each in self.for_its_cause for code in self._held_of(each)]

    @property
    def service(self) -> str:
        """The one that a lasting allowance changes. Blank if there is none."""
        choices = self.choice_of_services
        chosen = self.case.facts.get(ask.SERVICE.name) or next(iter(choices), "")
        return chosen if chosen in choices else ""

    # What the terms need to know

    def questions(self) -> Iterator[Question]:
        if self.is_lasting and len(choices := self.choice_of_services) > 1:
            yield ask.SERVICE.offering({code: SERVICE_NAMES[code] for code in choices}).changed(default=choices[0])
        if self.terms is None:
            return
        for question in questions_for(self.terms):
            if question is ask.CONDITIONS:
                yield question.changed(help=" ".join(map(sentence, self.terms.conditions)))
            elif question is not ask.NEW_OCCUPIER or self._earlier:
                yield question

    @property
    def unanswered(self) -> list[Question]:
        needed = [*[ask.WHOSE] * self.turns_on_whose, *self.questions()]
        return [each for each in needed if each.required and each.name not in self.case.facts]

    # How it stands

    def check(self) -> TermsCheck | None:
        unanswered = [each.fact.label for each in self.unanswered]
        if (terms := self.terms) is None:
            return TermsCheck(unanswered=unanswered) if unanswered else None
        limits, cited = words.limits_of(terms), f" See {terms.clause}." if terms.clause else ""
        limits["offered"] = f"There is no allowance for {words.claim_in_words(terms.cause, terms.whose)}."
        limits["services"] = f"It is only for {words.services_of(terms)}."
        broken = dict(self._broken(terms))
        return TermsCheck(
            terms=words.in_words(terms),
            broken=[" ".join(filter(None, [limits[name], how])) + cited for name, how in broken.items()],
            unanswered=unanswered,
            # No exception could give it a service to come off.
            is_discretionary=terms.discretionary and "services" not in broken,
        )

    def _broken(self, terms: AllowanceTerms) -> Iterator[tuple[str, str]]:
        """The name of each term that the claim breaks, and how."""
        facts = self.case.facts
        if not terms.offered:
            yield "offered", ""
        if terms.services and not self.services:
            yield "services", "This supply point was not charged for that."
        if terms.conditions and facts.get(ask.CONDITIONS.name) == "no":
            yield "conditions", "The claim says that this is not so."
        share = number_in(facts, KnownFact.NON_RETURN)
        if terms.more_than_percent is not None and share is not None and share <= terms.more_than_percent:
            yield "more_than_percent", f"It is {share:f}%."
        yield from self._broken_times(terms)
        if self._earlier and not self._has_new_occupier(terms):
            own = [each.reference for each in self._earlier if each.retailer_id == self.case.retailer_id]
            yield "repeat_after_months", f"{listed(own) or 'Another claim'} was granted in that time."

    def _broken_times(self, terms: AllowanceTerms) -> Iterator[tuple[str, str]]:
        first, ended, claimed, reported = self.first, self.ended, self.case.request_day, self._day(ask.REPORTED)
        weeks = terms.repair_within_weeks
        if weeks and ended and reported and ended > (latest := reported + timedelta(weeks=weeks)):
            yield "repair_within_weeks", f"That was by {long_date(latest)}."
        if terms.claim_within_months and ended and claimed > (latest := add_months(ended, terms.claim_within_months)):
            yield "claim_within_months", f"That was by {long_date(latest)}."
        for name, since in (("longest_months", ended), ("backdating_months", claimed)):
            months = getattr(terms, name)
            if months is not None and first and since and first < (earliest := add_months(since, -months)):
                yield name, f"The first day can be {long_date(earliest)} at the earliest."

    def _has_new_occupier(self, terms: AllowanceTerms) -> bool:
        day, claimed = self._day(ask.NEW_OCCUPIER), self.case.request_day
        return bool(terms.new_occupier_months and day and day >= add_months(claimed, -terms.new_occupier_months))

    @cached_property
    def _earlier(self) -> list[WorkOrder]:
        """The granted claims that are too close to this one.

        They are compared by the days on which they were made, so the order in which they are decided does not matter.
        """
        order, day, terms = self.case.order, self.case.request_day, self.terms
        if terms is None or not (months := terms.repeat_after_months):
            return []
        granted = WorkOrder.objects.filter(
            supply_point=self.case.site.point, process=self.case.service.process, took_effect=True
        )
        found = []
        for other in granted.exclude(pk__in=[order.pk] if order else []).order_by("pk"):
            theirs = Claim(replace(self.case, facts=other.known_facts, order=other))
            is_alike = theirs.cause is self.cause and theirs.terms in (None, terms)
            # A claim that was let past the limit does not count against the one that it followed.
            excuses = other.known_facts.keys() & {ask.EXCEPTION.name, ask.NEW_OCCUPIER.name}
            is_excused = bool(order and order.took_effect and excuses)
            early, late = sorted((day, other.submitted_on))
            if is_alike and not is_excused and late < add_months(early, months):
                found.append(other)
        return found


def questions_for(terms: AllowanceTerms) -> Iterator[Question]:
    """All that these terms can need to know, once it is clear that they apply."""
    if terms.repair_within_weeks:
        yield ask.REPORTED
    if terms.is_for_a_leak and (terms.repair_within_weeks or terms.claim_within_months or terms.longest_months):
        yield ask.REPAIRED
    if terms.conditions:
        yield ask.CONDITIONS
    if terms.new_occupier_months:
        yield ask.NEW_OCCUPIER
