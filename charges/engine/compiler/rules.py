"""Compiling one service's rules, with the groups that they use written out in place."""

import re
from collections.abc import Callable, Mapping, Sequence

from charges.engine.compiler.context import Faults, fact_named
from charges.engine.compiler.counting import ChargeCounter
from charges.engine.facts.answers import no_such
from charges.engine.facts.vocabulary import VOLUME
from charges.engine.facts.wording import condition_in_words, listed, sentence
from charges.engine.faults import Path, UnclearError
from charges.engine.rules import actions, shapes
from charges.engine.rules.actions import Instruction
from charges.engine.rules.conditions import Check
from charges.engine.rules.formulas import DAYS_IN_YEAR, SUBTOTAL, Node, names_in, parse
from charges.engine.rules.lookups import Schedule
from charges.engine.rules.scope import Scope
from charges.engine.schema.document import Service, ServiceKind
from charges.engine.schema.facts import FactType
from charges.engine.schema.rates import Vat
from charges.engine.schema.rules import INPUT, Action, Rule

MAX_INSTRUCTIONS = 500
_ACTS: dict[Action, Callable[[Instruction, Scope], None]] = {
    Action.CHARGE: actions.charge,
    Action.PAY: actions.charge,
    Action.WAIVE: actions.waive,
    Action.WAIVE_ALL: actions.waive_all,
    Action.FREE: actions.free,
    Action.QUOTE: actions.end,
    Action.REFUSE: actions.end,
    Action.INVALID: actions.end,
    Action.USE: actions.enter_group,
    Action.SET: actions.set_fact,
    Action.ADD: actions.set_fact,
    Action.VAT: actions.set_vat,
    Action.MOGDEN: shapes.mogden,
    Action.BULK_RATE: shapes.bulk_rate,
}
_FORMULAS = ("quantity", "above", "up_to", "value")
_FILLED = ("target", "column", "minimum", "maximum", "description", "reason", "clause", *_FORMULAS)
_MAX_DEPTH = 10
# Ends the rules after a group whose `use` says stop.
_STOP = Rule(action=Action.USE, target="stop", stop=True)


class RuleCompiler:
    def __init__(self, service: Service, schedule: Schedule, faults: Faults) -> None:
        self.service = service
        self.schedule = schedule
        self.faults = faults
        self.groups = {g.name: (n, g) for n, g in enumerate(faults.document.rule_groups)}
        self.instructions: list[Instruction] = []
        self.checks: list[Check] = []
        # Each rate, table and group that the rules name, with the column that they take of it.
        self.named: set[tuple[str, str]] = set()
        self._counter = ChargeCounter()
        self._open_groups: list[Instruction] = []

    def add_rules(self, rules: Sequence[Rule], path: Path, inputs: Mapping[str, str], within: tuple[str, ...]) -> None:
        """`within` names the service, then each group that is open."""
        for position, written in enumerate(rules):
            rule_path = (*path, "rules", position)
            if len(self.instructions) >= MAX_INSTRUCTIONS:
                self.faults.add(path, f"A service can have at most {MAX_INSTRUCTIONS} rules.")
                return
            with self.faults.at(*rule_path):
                rule = _filled(written, inputs)
                this = self._instruction(rule, rule_path, f"{within[-1]}#{position + 1}")
                self.instructions.append(this)
                if self.service.kind is ServiceKind.SUPPLY:
                    self._counter.count(this, self._open_groups)
                elif rule.per or rule.over:
                    raise UnclearError("Only a supply's rules can say “per” or “over”.")
                if rule.action is Action.USE:
                    self._add_group(this, within)

    def _add_group(self, this: Instruction, within: tuple[str, ...]) -> None:
        rule, start = this.rule, len(self.instructions)
        if rule.target not in self.groups:
            raise UnclearError(no_such("rule group", rule.target, self.groups))
        if rule.target in within[1:] or len(within) > _MAX_DEPTH:
            raise UnclearError(f"The group “{rule.target}” uses itself, or is nested too deeply.")
        position, group = self.groups[rule.target]
        self.named.add((group.name, ""))
        self._open_groups.append(this)
        self.add_rules(group.rules, ("rule_groups", position), rule.inputs, (*within, group.name))
        self._open_groups.pop()
        if rule.stop:
            this.rule = rule.model_copy(update={"stop": False})
            self.instructions.append(Instruction(_STOP, this.name, this.act, self.schedule))
        this.length = len(self.instructions) - start

    def _instruction(self, rule: Rule, path: Path, name: str) -> Instruction:
        vocabulary = self.schedule.vocabulary
        when = self.faults.checks(path, vocabulary, rule.when)
        unless = self.faults.checks(path, vocabulary, rule.unless)
        self.checks += when + unless
        reads = [rule.each] if rule.each else []
        reads += [check.fact for check in when + unless]
        with self.faults.at(*path):
            reads += self._target_reads(rule)
        with self.faults.at(*path):
            if rule.each and fact_named(vocabulary, rule.each).type is not FactType.LIST:
                raise UnclearError(f"“{rule.each}” is not a list.")

        texts = {key: getattr(rule, key) for key in _FORMULAS}
        texts |= rule.inputs if rule.action is Action.BULK_RATE else {}
        formulas = {}
        for key, text in texts.items():
            with self.faults.at(*path):
                if text:
                    formulas[key] = parse(text)
                    reads += self._formula_reads(key, formulas[key])
        for limit in filter(None, (rule.minimum, rule.maximum)):
            with self.faults.at(*path):
                reads += self._rate_reads(limit)

        because = listed(condition_in_words(vocabulary, c.fact, c.test) for c in rule.when)
        return Instruction(
            rule=rule,
            name=name,
            act=_ACTS[rule.action],
            schedule=self.schedule,
            when=when,
            unless=unless,
            formulas=formulas,
            reason=sentence(rule.reason or because or "As the schedule of charges lists it"),
            service_clause=self.service.clause or self.service.code,
            reads=tuple(dict.fromkeys(name for name in reads if name in vocabulary)),
            path=path,
        )

    def _target_reads(self, rule: Rule) -> list[str]:
        match rule.action:
            case Action.CHARGE | Action.PAY | Action.WAIVE:
                return self._rate_reads(rule.target, rule.column)
            case Action.SET | Action.ADD:
                fact = fact_named(self.schedule.vocabulary, rule.target)
                if not fact.is_numeric or fact.name == VOLUME:
                    raise UnclearError("A rule can only change a number, and not the volume.")
                return [fact.name] if rule.action is Action.ADD else []
            case Action.VAT if rule.target not in list(Vat):
                raise UnclearError(f"VAT can be {listed(Vat, 'or')}.")
            case Action.MOGDEN:
                _expect_inputs(rule, allowed=list(shapes.MOGDEN_TERMS), required=[])
                reads = [fact for name in rule.inputs.values() for fact in self._rate_reads(name)]
                return [*reads, *(shapes.MOGDEN_TERMS[term] for term in rule.inputs), VOLUME]
            case Action.BULK_RATE:
                _expect_inputs(rule, allowed=shapes.BULK_RATE_INPUTS, required=["rate", "volume"])
                if not rule.each:
                    raise UnclearError("Say which list holds the customers, with “each”.")
        return []

    def _rate_reads(self, name: str, column: str = "", *, or_number: bool = False) -> list[str]:
        self.named.add((name, column))
        if lookup := self.schedule.lookups.get(name):
            if lookup.table.gives == "number" and not or_number:
                raise UnclearError(f"The table “{name}” gives numbers, and a rate is needed here.")
            self.checks += [check for checks, _ in lookup.rows for check in checks]
            return list(lookup.facts)
        ref = f"{name}/{column}" if column else name
        if ref not in self.schedule.rates:
            known = {**self.schedule.rates, **self.schedule.lookups}
            raise UnclearError(no_such("rate or table", ref, known))
        return []

    def _formula_reads(self, key: str, formula: Node) -> list[str]:
        reads, in_supply = [], self.service.kind is ServiceKind.SUPPLY
        for name, is_lookup in names_in(formula):
            if is_lookup:
                reads += self._rate_reads(name, or_number=True)
            elif in_supply and (name == SUBTOTAL or (name == VOLUME and key != "quantity")):
                raise UnclearError(f"A supply service cannot use “{name}” here.")
            elif name != SUBTOTAL and (name != DAYS_IN_YEAR or name in self.schedule.vocabulary):
                if not fact_named(self.schedule.vocabulary, name).is_numeric:
                    raise UnclearError(f"“{name}” is not a number, so a formula cannot use it.")
                reads.append(name)
        return reads


def _expect_inputs(rule: Rule, *, allowed: Sequence[str], required: Sequence[str]) -> None:
    if not rule.inputs or not set(required) <= {k for k, v in rule.inputs.items() if v} <= {*allowed}:
        needs = f", and needs {listed(required)}" if required else ""
        raise UnclearError(f"A “{rule.action}” rule takes the inputs {listed(allowed)}{needs}.")


def _filled(rule: Rule, inputs: Mapping[str, str]) -> Rule:
    """The rule with each `$name` replaced by the input of that name."""

    def input_named(match: re.Match[str]) -> str:
        if match[1] not in inputs:
            raise UnclearError(f"Nothing is given for “{match[0]}”: add it to the inputs of “use”.")
        return inputs[match[1]]

    def fill(text: str) -> str:
        if len(filled := INPUT.sub(input_named, text)) > max(len(text), 400):
            raise UnclearError("With its inputs filled in, the rule is too long.")
        return filled

    changes: dict[str, object] = {key: fill(getattr(rule, key)) for key in _FILLED}
    changes["inputs"] = {key: fill(text) for key, text in rule.inputs.items()}
    return rule.model_copy(update=changes)
