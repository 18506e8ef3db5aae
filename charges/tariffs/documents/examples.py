"""A year's worked examples beside what its rules now give."""

from collections.abc import Collection
from typing import NamedTuple

from charges import engine
from charges.engine import Example, Result, Tariff, TariffDocument


class Worked(NamedTuple):
    position: int
    example: Example
    result: Result

    @property
    def fault(self) -> str:
        return engine.example_fault(self.example, self.result)

    @property
    def can_be_confirmed(self) -> bool:
        """New rates change an example's figures. If its outcome has changed too, a rule has, and that needs a look."""
        has_figures = set(self.example.figures) <= set(self.result.figures)
        return bool(self.fault) and self.result.is_priced and self.result.status is self.example.status and has_figures

    @property
    def restated(self) -> Example:
        net = None if self.example.net is None else self.result.net
        figures = {name: self.result.figures[name] for name in self.example.figures}
        return self.example.model_copy(update={"net": net, "figures": figures})


def worked_examples(tariff: Tariff) -> list[Worked]:
    return [
        Worked(position, example, engine.price(tariff, example.service, example.facts))
        for position, example in enumerate(tariff.document.examples)
    ]


def restated(tariff: Tariff, positions: Collection[int] | None = None) -> TariffDocument:
    """The document, with these examples (or all) expecting the figures that it now gives."""
    examples = [
        worked.restated
        if worked.can_be_confirmed and (positions is None or worked.position in positions)
        else worked.example
        for worked in worked_examples(tariff)
    ]
    return tariff.document.model_copy(update={"examples": examples})
