"""What requests would misread, ignore or fail to store, if a tariff were published as it is."""

import re
from collections.abc import Iterator

from charges.engine import (
    WASTEWATER,
    AllowanceCause,
    AllowanceTerms,
    Fact,
    Fault,
    KnownFact,
    Service,
    ServiceKind,
    Supply,
    Tariff,
    TariffKind,
    family_of,
)
from charges.engine.facts.wording import listed
from workorders.facts import MAX_FACT_LENGTH
from workorders.models.orders import MAX_PROCESS_LENGTH
from workorders.processes import DETAILS, REGISTRY, RESULTS, process_for
from workorders.processes.base import has_findings
from workorders.processes.codes.allowance import Allowance
from workorders.queries.submissions import PARTICULARS

# A request's forms and files have a field or a column of each of these names, beside its facts.
FIELD_NAMES = {
    *PARTICULARS,
    *("spid", "service", "reference", "submitted", "completed"),
    *("asked", "key", "seen", "text", "files", "completed_on", "surveyed_at", "worked_at", "leave_register"),
}


def request_faults(tariff: Tariff) -> Iterator[Fault]:
    """Gives each fault of a wholesale tariff, which is the only kind that takes requests."""
    document = tariff.document
    if document.kind is not TariffKind.WHOLESALE:
        return

    work = {position: each for position, each in enumerate(document.services) if each.kind is ServiceKind.WORK}
    first_codes: dict[str, str] = {}
    for position, service in work.items():
        path = ("services", position)
        if (first := first_codes.setdefault(service.code.lower(), service.code)) != service.code:
            yield Fault(f"A request cannot tell this code from “{first}”. Choose another.", path=path)
        yield from (Fault(message, path=(*path, "process")) for message in _process_faults(service))
        yield from (Fault(message, path=(*path, "terms", term)) for term, message in _ignored_terms(service))
        yield from (Fault(message, path=path) for message in _finding_faults(tariff, service))
    for position, terms in enumerate(document.terms.allowances):
        yield from (Fault(each, path=("terms", "allowances", position)) for each in _allowance_faults(tariff, terms))
    in_use = {fact.name for service in work.values() for fact in tariff.facts_of(service.code)}
    for position, fact in enumerate(document.facts):
        faults = _fact_faults(fact, in_use=fact.name in in_use)
        yield from (Fault(message, path=("facts", position)) for message in faults)


def _process_faults(service: Service) -> Iterator[str]:
    meant = re.sub(r"[\W_]|(?<!\d)0", "", service.process.upper())
    if len(service.process) > MAX_PROCESS_LENGTH:
        yield f"A process is a code such as B1, of up to {MAX_PROCESS_LENGTH} characters."
    elif meant in REGISTRY and meant != service.process:
        yield f"There is no process “{service.process}”, so nothing would be checked or changed. Write “{meant}”."


def _ignored_terms(service: Service) -> Iterator[tuple[str, str]]:
    for term, value in service.terms:
        readers = [code for code, process in sorted(REGISTRY.items()) if term in process.own_terms]
        if value is not None and readers and service.process not in readers:
            advice = f"Give it for the whole year, or to a service whose process is {listed(readers, 'or')}."
            yield term, f"This service's process ignores “{term}”. {advice}"


def _allowance_faults(tariff: Tariff, terms: AllowanceTerms) -> Iterator[str]:
    if all(service.process != Allowance.code for service in tariff.document.services):
        yield f"No service has the process {Allowance.code}, so nobody could claim this allowance."
    for code in terms.services:
        if code not in tariff.services:
            yield f"This allowance is for “{code}”, and the tariff has no such service."
    if terms.cause.is_lasting:
        fact = KnownFact.NON_RETURN if terms.cause is AllowanceCause.NON_RETURN else KnownFact.SURFACE_WATER_ABATED
        codes = terms.services or [code for code in Supply if family_of(code) == WASTEWATER]
        if not any(fact in tariff.programs[code].reads for code in codes if code in tariff.services):
            yield f"This allowance sets “{fact}”, which the rules of its services do not read."


def _finding_faults(tariff: Tariff, service: Service) -> Iterator[str]:
    process = process_for(service.process)
    findings = tariff.programs[service.code].vocabulary[KnownFact.FINDING].choices
    unclear = [f"“{each.value}”" for each in findings if not process.understands(tariff.meaning_of(each.value))]
    if not service.process and service.code in REGISTRY and any(each.means for each in findings):
        yield f"With no process, nothing would act on the finding. Write “process: {service.code}”."
    if unclear and has_findings(tariff, service):
        yield (
            f"Process {process.code} acts on the finding, and cannot tell what to do with {', '.join(unclear)}. "
            "List the service's findings under “choices”, and give each of the tariff's own a “means” from: "
            f"{', '.join(process.proceeds_on + process.stops_on)}."
        )


def _fact_faults(fact: Fact, *, in_use: bool) -> Iterator[str]:
    """`in_use` says whether the price of any work depends on it."""
    if fact.name in DETAILS or fact.name in RESULTS or (in_use and fact.name in FIELD_NAMES):
        yield f"Requests already use the name “{fact.name}”. Choose another."
    if in_use and any(len(choice.value) > MAX_FACT_LENGTH for choice in fact.choices):
        yield f"A request stores a choice of up to {MAX_FACT_LENGTH} characters. Put the long wording in its label."
