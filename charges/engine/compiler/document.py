"""Compiling a whole document: its facts, tables, bands and services."""

from collections.abc import Sequence

from charges.engine.compiler.context import Faults
from charges.engine.compiler.facts import check_declared_facts, service_vocabulary, vocabulary_of
from charges.engine.compiler.rules import RuleCompiler
from charges.engine.compiler.tables import compile_table
from charges.engine.facts.answers import default_of, no_such
from charges.engine.faults import Path, TariffError
from charges.engine.pricing.tariff import ByService, Tariff
from charges.engine.rules.builtin import ITEM, CompiledBand, band_instruction, item_instruction
from charges.engine.rules.lookups import Schedule
from charges.engine.rules.programs import Program
from charges.engine.schema.document import ServiceKind, TariffDocument
from charges.engine.schema.facts import FactType


def compile_tariff(document: TariffDocument) -> Tariff:
    """Raises TariffError with every unknown name and unclear test or formula."""
    faults = Faults(document)
    _refuse_repeats(faults)
    vocabulary = vocabulary_of(document)
    check_declared_facts(vocabulary, faults)
    declared_well = not faults.found

    rates = {rate.ref: rate for rate in document.rates}
    lookups = {
        table.name: compile_table(table, ("tables", position), rates, vocabulary, faults)
        for position, table in enumerate(document.tables)
    }
    schedule = Schedule(rates, lookups, vocabulary, document.days_in_year)
    bands = [
        (band, faults.checks(("bands", position), vocabulary, band.when))
        for position, band in enumerate(document.bands)
    ]
    codes = [
        (code, faults.checks(("cmos_codes", position), vocabulary, code.when))
        for position, code in enumerate(document.cmos_codes)
    ]
    _check_names(schedule, faults)

    programs, named = [], set()
    for position, service in enumerate([*document.services, ITEM]):
        compiler, path = RuleCompiler(service, schedule, faults), ("services", position)
        compiler.add_rules(service.rules, path, {}, (service.code,))
        programs.append((service, _program(compiler, path, bands, with_defaults=declared_well)))
        named |= compiler.named
    if faults.found:
        raise TariffError(faults.found)
    bulk = [(supply.service, supply) for _, program in programs if (supply := program.as_supply())]
    return Tariff(document, schedule, ByService(programs, bulk[:1]), bands, codes, frozenset(named))


def _program(compiler: RuleCompiler, path: Path, bands: Sequence[CompiledBand], *, with_defaults: bool) -> Program:
    service, schedule, instructions = compiler.service, compiler.schedule, compiler.instructions
    own_bands = [(band, when) for band, when in bands if service.code in band.services]
    if service is ITEM:
        instructions = [item_instruction(schedule)]
    elif any(when for _, when in own_bands):
        instructions = [band_instruction(schedule, own_bands), *instructions]
    reads = tuple(dict.fromkeys(name for this in instructions for name in this.reads))
    vocabulary = service_vocabulary(service, path, schedule.vocabulary, reads, compiler.faults)
    if service.kind is ServiceKind.SUPPLY and any(vocabulary[name].type is FactType.LIST for name in reads):
        compiler.faults.add(path, "A supply service cannot use a list.")
    defaults = {name: default_of(vocabulary[name]) for name in reads if with_defaults}
    return Program(
        service=service,
        instructions=tuple(instructions),
        vocabulary=vocabulary,
        defaults={name: value for name, value in defaults.items() if value is not None},
        reads=reads,
        checks=(*compiler.checks, *(check for _, when in own_bands for check in when)),
        named=frozenset(compiler.named),
    )


def _refuse_repeats(faults: Faults) -> None:
    document = faults.document
    faults.refuse_repeats("facts", (fact.name for fact in document.facts))
    faults.refuse_repeats("seasons", (season.value for season in document.seasons))
    faults.refuse_repeats("seasons", (season.starts for season in document.seasons))
    faults.refuse_repeats("rates", (rate.ref for rate in document.rates))
    faults.refuse_repeats("tables", (table.name for table in document.tables))
    faults.refuse_repeats("rule_groups", (group.name for group in document.rule_groups))
    faults.refuse_repeats("services", (service.code for service in document.services))


def _check_names(schedule: Schedule, faults: Faults) -> None:
    document = faults.document
    services = {service.code: service for service in [*document.services, ITEM]}
    mentions = [("bands", n, code) for n, b in enumerate(document.bands) for code in b.services]
    mentions += [("cmos_codes", n, code.service) for n, code in enumerate(document.cmos_codes)]
    mentions += [("examples", n, example.service) for n, example in enumerate(document.examples)]
    for section, position, code in mentions:
        if code not in services:
            faults.add((section, position), no_such("service", code, services))

    labour: dict[Path, list[str]] = {("terms", "labour_rates"): document.terms.labour_rates}
    for position, service in enumerate(document.services):
        labour["services", position, "terms"] = service.terms.labour_rates or []
        if service.code == ITEM.code:
            faults.add(("services", position), f"Every tariff already has “{ITEM.code}”.")
    for path, refs in labour.items():
        for ref in refs:
            if ref not in schedule.rates:
                faults.add(path, no_such("rate", ref, schedule.rates))
