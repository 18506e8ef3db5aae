"""What the portal would misread or ignore in a tariff that prices correctly. Only publishing asks."""

import unicodedata
from collections.abc import Iterator

from charges.engine import (
    RUN_FACTS,
    VOCABULARY,
    Action,
    Fact,
    FactType,
    Fault,
    KnownFact,
    Occupancy,
    Recurrence,
    Service,
    ServiceKind,
    ServiceTerms,
    Source,
    Supply,
    Tariff,
    TariffKind,
    Terms,
    default_of,
    is_metered,
)
from charges.engine.facts.wording import listed
from charges.engine.faults import Path
from portal.accounts.models import Wholesaler
from portal.core.months import FIRST_YEAR, LAST_YEAR

Found = Iterator[tuple[Path, str]]

# The portal acts on this one wherever a tariff declares it, though the shared vocabulary lacks it.
_IMPRACTICAL = Fact(name=KnownFact.WORK_IMPRACTICAL, label="The work is impractical", source=Source.DESK)
_SHARED = {_IMPRACTICAL.name: _IMPRACTICAL} | VOCABULARY
_KNOWN = frozenset(KnownFact)
_FROM_VISITS = [name for name, fact in VOCABULARY.items() if fact.source is Source.VISIT]
_METERED = [code for code in Supply if is_metered(code)]


def contract_faults(tariff: Tariff) -> Iterator[Fault]:
    """A retail or new-appointee tariff feeds only the calculators, which ask for every fact, so less is held to it."""
    document = tariff.document
    is_billed = document.kind is TariffKind.WHOLESALE
    yield from _within((), _heading(tariff))
    yield from _within(("terms",), _year_terms(tariff, is_billed=is_billed))
    for position, fact in enumerate(document.facts):
        yield from _within(("facts", position), _declaration(tariff, fact))
        if is_billed:
            yield from _within(("facts", position), _restatement(fact))
            yield from _within(("facts", position), _who_answers(tariff, fact))
    for position, service in enumerate(document.services):
        yield from _within(("services", position), _codes(service, document.services[:position]))
        yield from _within(("services", position), _settings(tariff, service, is_billed=is_billed))
        if is_billed and service.kind is not ServiceKind.BULK_SUPPLY:
            check = _supply if service.kind is ServiceKind.SUPPLY else _work
            yield from _within(("services", position), check(tariff, service))


def unused_facts(tariff: Tariff) -> Iterator[Fault]:
    """Facts that no rule reads. No bill depends on them, so they are only warned of."""
    used = _mentioned(tariff) | {name for program in tariff.programs.values() for name in program.reads}
    for position, fact in enumerate(tariff.document.facts):
        if fact.name not in used and fact.name not in VOCABULARY:
            message = "No service's rules read this, so nobody would be asked for it. Use it in a rule, or remove it."
            yield Fault(message, path=("facts", position))
    for position, service in enumerate(tariff.document.services):
        for key in ("choices", "defaults"):
            for name in getattr(service, key):
                if name not in (*tariff.programs[service.code].reads, KnownFact.FINDING):
                    message = f"None of this service's rules reads “{name}”. Remove it here."
                    yield Fault(message, path=("services", position, key, name))


def _within(part: Path, found: Found) -> Iterator[Fault]:
    return (Fault(message, path=(*part, *path)) for path, message in found)


def _heading(tariff: Tariff) -> Found:
    document, max_length = tariff.document, Wholesaler._meta.get_field("code").max_length or 0
    if len(document.wholesaler) > max_length:
        yield ("wholesaler",), f"A wholesaler's code can have at most {max_length} characters."
    if document.starts.year < FIRST_YEAR or document.ends.year > LAST_YEAR:
        yield ("starts",), f"Give dates in a year from {FIRST_YEAR} to {LAST_YEAR}."


def _declaration(tariff: Tariff, fact: Fact) -> Found:
    """Keys of a fact that have no effect."""
    seen = set()
    for position, choice in enumerate(fact.choices):
        if choice.means and fact.name != KnownFact.FINDING:
            advice = "Remove it, or name this fact “finding”, with “source: desk”."
            yield ("choices", position), f"Only a finding can say what it means. {advice}"
        if choice.value.lower() in seen:
            yield ("choices", position), f"“{choice.value}” is a choice twice. Give each its own value."
        seen.add(choice.value.lower())
    if not fact.is_numeric and (fact.minimum, fact.maximum) != (None, None):
        yield (), "Only a number or a count has a minimum or a maximum. Remove them, or write “type: number”."
    if fact.name == KnownFact.BAND and _values(fact) != _values(tariff.facts[fact.name]):
        yield ("choices",), "The choices of “band” come from “bands”. List them there, and remove them here."
    if fact.source is Source.RULES and fact.name not in _worked_out(tariff):
        yield ("source",), "No rule works this out. Give it a “set” or an “add” rule, or another source."


def _restatement(fact: Fact) -> Found:
    """A shared fact may be reworded, but stays what the portal takes it to be."""
    if (shared := _SHARED.get(fact.name)) is None:
        return
    if fact.type is not shared.type:
        yield ("type",), f"The portal acts on this fact. Write “type: {shared.type}”."
    if fact.name in _KNOWN and fact.source is not shared.source:
        yield ("source",), f"The portal fills in or acts on this fact. Write “source: {shared.source}”."
    if shared.unit and fact.unit and _plain(fact.unit) != _plain(shared.unit):
        yield ("unit",), f"Files and the register give this in {shared.unit}. Write “unit: {shared.unit}”."
    yield from _answers(fact, ("choices",), ("default",))


def _answers(fact: Fact, choices: Path, default: Path) -> Found:
    """The choices and the default of a fact that the portal fills in, for the year or for one service."""
    if fact.name == KnownFact.STATUS and _values(fact) != set(Occupancy):
        yield choices, f"The register gives “status” as {listed(Occupancy, 'or')}. List these three, and no others."
    is_filled_in = fact.name in VOCABULARY and fact.source in (Source.VISIT, Source.SUPPLY_POINT)
    if is_filled_in and default_of(fact) is True:
        yield (
            default,
            f"The portal records “{fact.name}” only when it is so, so it must start as no. Remove its default.",
        )


def _who_answers(tariff: Tariff, fact: Fact) -> Found:
    kinds = {service.kind for service in tariff.document.services if fact.name in tariff.programs[service.code].reads}
    if kinds and fact.source is Source.VISIT and fact.name not in _FROM_VISITS:
        advice = "Restate one of those with your own label, or write “source: desk”."
        yield ("source",), f"Visits fill in only {listed(_FROM_VISITS)}. {advice}"
    elif fact.source is Source.SUPPLY_POINT and kinds == {ServiceKind.WORK} and fact.name not in _KNOWN:
        advice = "Write “source: retailer” or “source: desk”."
        yield ("source",), f"The register keeps only what a supply service reads, and none reads this. {advice}"


def _codes(service: Service, earlier: list[Service]) -> Found:
    is_supply, has_portals_code = service.kind is ServiceKind.SUPPLY, service.code in list(Supply)
    if service.means and not is_supply:
        yield ("means",), "Only a supply service can say what it means. Remove it, or write “kind: supply”."
    elif service.means and has_portals_code:
        yield ("means",), f"“{service.code}” is already one of the portal's codes. Remove “means”, or change the code."
    elif has_portals_code and not is_supply:
        yield ("kind",), f"The portal takes “{service.code}” for a supply. Write “kind: supply”, or change the code."
    elif twin := next((other for other in earlier if other.portal_code == service.portal_code), None):
        advice = "Make them one service, and tell them apart by a band or a fact."
        yield ("means",), f"Service {twin.code} is “{service.portal_code}” too. {advice}"


def _settings(tariff: Tariff, service: Service, *, is_billed: bool) -> Found:
    """Keys of a service that have no effect."""
    program = tariff.programs[service.code]
    if is_billed:
        for name in service.choices | service.defaults:
            yield from _answers(program.vocabulary[name], ("choices", name), ("defaults", name))
    if is_billed and service.kind is ServiceKind.WORK:
        for path, message in _dependent_terms(service.terms, [tariff.terms_for(service.code)]):
            yield ("terms", *path), message
        return
    unread: list[Path] = [(key,) for key in ("process", "wholesaler_only") if getattr(service, key)]
    for path in (*unread, *(("terms", name) for name in _stated(service.terms))):
        yield path, "Only work that is requested under a wholesale tariff reads this. Remove it."


def _supply(tariff: Tariff, service: Service) -> Found:
    if KnownFact.VOLUME in tariff.programs[service.code].reads and not is_metered(service.portal_code):
        advice = f"Add “means:” with {listed(_METERED, 'or')}, or charge on another fact."
        yield ("means",), f"Its rules read “{KnownFact.VOLUME}”, but only a metered service is given a volume. {advice}"
    for rate in tariff.rates_of(service.code):
        if rate.deposit or rate.recurrence not in (Recurrence.ONCE, Recurrence.YEARLY):
            advice = "Remove its “recurrence” or “deposit”, and give its “unit” as year, month or day."
            yield (), f"A supply is charged by time or by volume, and it uses the rate {rate.ref}. {advice}"


def _work(tariff: Tariff, service: Service) -> Found:
    for fact in tariff.facts_of(service.code):
        if fact.type is FactType.LIST:
            yield (), f"A request cannot ask for the list “{fact.name}”. Ask for a count of each kind instead."
        elif fact.name in RUN_FACTS - {KnownFact.VOLUME} or fact.source is Source.RUN:
            yield (), f"Only the monthly run fills in “{fact.name}”. Declare a fact of your own for a request to ask."


def _year_terms(tariff: Tariff, *, is_billed: bool) -> Found:
    terms = tariff.document.terms
    if is_billed:
        yield from _dependent_terms(terms, [tariff.terms_for(code) for code in tariff.services])
    for name in _stated(terms):
        if is_billed and name == "vat_percent":
            yield (name,), "Invoices take the site's rate of VAT, and each rate's “vat” says if it applies. Remove it."
        elif not is_billed and name != "vat_percent":
            yield (name,), "Only a wholesale tariff's requests and invoices read this. Remove it, or put it in “note”."


def _dependent_terms(terms: Terms | ServiceTerms, in_force: list[Terms]) -> Found:
    """Terms that need another beside them, and figures that could not be acted on."""
    if terms.overtime_percent and not any(each.labour_rates for each in in_force):
        yield ("overtime_percent",), "Overtime is added to hourly rates, and there are none. List “labour_rates”."
    if terms.backdating_with_evidence and all(each.backdating_months is None for each in in_force):
        yield ("backdating_with_evidence",), "There is no limit for evidence to lift. Give “backdating_months”."
    if terms.quotation_valid_months == 0:
        yield ("quotation_valid_months",), "Give at least one month, or leave it out to take the site's own setting."
    for position, payment in enumerate(terms.missed_appointment_payments or []):
        if payment.amount < 0 or payment.amount != round(payment.amount, 2):
            yield ("missed_appointment_payments", position), "Give the payment in pounds and whole pence, with no sign."


def _stated(terms: Terms | ServiceTerms) -> list[str]:
    return list(terms.model_dump(exclude_defaults=True, exclude={"note"}))


def _worked_out(tariff: Tariff) -> set[str]:
    rules = (this.rule for program in tariff.programs.values() for this in program.instructions)
    return {rule.target for rule in rules if rule.action in (Action.SET, Action.ADD)}


def _mentioned(tariff: Tariff) -> set[str]:
    """The facts that have a use besides being read by a rule."""
    codes = {condition.fact for code in tariff.document.cmos_codes for condition in code.when}
    return codes | _worked_out(tariff) | {name for fact in tariff.document.facts for name in fact.fields}


def _values(fact: Fact) -> set[str]:
    return {choice.value for choice in fact.choices}


def _plain(unit: str) -> str:
    return unicodedata.normalize("NFKC", unit).casefold()
