"""The faults found while a document is compiled."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from charges.engine.facts.answers import BadAnswerError, no_such
from charges.engine.faults import Fault, Path, UnclearError, place_of
from charges.engine.rules.conditions import ANY, Check, compile_check
from charges.engine.schema.document import TariffDocument
from charges.engine.schema.facts import Fact
from charges.engine.schema.rules import Condition


class Faults:
    """Gathers a document's faults, so that all are reported at once and each only once."""

    def __init__(self, document: TariffDocument) -> None:
        self.document = document
        self.found: dict[Fault, None] = {}

    def add(self, path: Path, message: str) -> None:
        self.found[Fault(message, place_of(path, self.document), path)] = None

    @contextmanager
    def at(self, *path: str | int) -> Iterator[None]:
        try:
            yield
        except (UnclearError, BadAnswerError) as error:
            self.add(path, str(error))

    def refuse_repeats(self, section: str, names: Iterable[str]) -> None:
        seen = set()
        for position, name in enumerate(names):
            if name in seen:
                self.add((section, position), f"“{name}” is defined twice.")
            seen.add(name)

    def checks(self, path: Path, vocabulary: Mapping[str, Fact], conditions: Iterable[Condition]) -> tuple[Check, ...]:
        compiled = []
        for condition in conditions:
            with self.at(*path):
                fact = fact_named(vocabulary, condition.fact)
                if condition.test != ANY:
                    compiled.append(compile_check(fact, condition.test))
        return tuple(compiled)


def fact_named(vocabulary: Mapping[str, Fact], name: str) -> Fact:
    if name not in vocabulary:
        raise UnclearError(no_such("fact", name, vocabulary))
    return vocabulary[name]
