from decimal import Decimal
from enum import StrEnum
from typing import Self

from pydantic import model_validator

from charges.engine.meanings import Supply
from charges.engine.schema.facts import Fact
from charges.engine.schema.fields import Cell, Code, Day, FactName, Label, Number, Part, Prose, Short, Slug, Year, added
from charges.engine.schema.rates import Rate
from charges.engine.schema.rules import Conditions, Rule, RuleGroup, Status, Table
from charges.engine.schema.seasons import Season
from charges.engine.schema.terms import ServiceTerms, Terms


class TariffKind(StrEnum):
    WHOLESALE = "wholesale"
    NEW_APPOINTEE = "new-appointee"
    RETAIL = "retail"


class ServiceKind(StrEnum):
    WORK = "work"
    SUPPLY = "supply"
    BULK_SUPPLY = "bulk-supply"


class Service(Part):
    code: Code
    name: Label
    kind: ServiceKind = ServiceKind.WORK
    # For a supply service with a code of the tariff's own: the portal's code for it.
    means: Supply | None = added(None)
    process: Short = ""
    description: Prose = ""
    clause: Short = ""
    wholesaler_only: bool = False
    # False keeps a service that is only ever refused off the list of what can be asked for.
    offered: bool = True
    # The values that a fact can take here, where they are fewer than the vocabulary's.
    choices: dict[FactName, list[Cell]] = {}
    defaults: dict[FactName, Cell] = {}
    terms: ServiceTerms = ServiceTerms()
    rules: list[Rule] = []
    note: Prose = ""

    @property
    def portal_code(self) -> str:
        """The code that the register stores, and that the portal reads a supply's basis and family from."""
        return str(self.means) if self.means and self.kind is ServiceKind.SUPPLY else self.code


class Band(Part):
    """A tariff that a supply point can be registered on, and the yearly use that it is for."""

    value: Cell
    label: Label
    services: list[Code]
    when: Conditions = []
    # With neither limit, the band is not chosen by volume: a special agreement, for example.
    from_m3: Number | None = None
    to_m3: Number | None = None

    @property
    def is_by_volume(self) -> bool:
        return self.from_m3 is not None or self.to_m3 is not None

    def covers(self, yearly_m3: Decimal) -> bool:
        """The lower limit is in the band, and the upper is not."""
        below_top = self.to_m3 is None or yearly_m3 < self.to_m3
        return self.is_by_volume and (self.from_m3 or 0) <= yearly_m3 and below_top


class CmosCode(Part):
    """The market's code for a tariff. The first whose conditions hold is the one."""

    code: Cell
    service: Code
    when: Conditions = []
    description: Prose = ""


class Example(Part):
    name: Label
    clause: Short = ""
    service: Code
    facts: dict[FactName, Cell | list[dict[FactName, Cell]]] = {}
    status: Status = Status.PRICED
    net: Number | None = None
    figures: dict[FactName, Number] = {}
    note: Prose = ""

    @model_validator(mode="after")
    def _expects_something(self) -> Self:
        if self.status is Status.PRICED and self.net is None and not self.figures:
            raise ValueError("a priced example needs its net or its figures")
        return self


class TariffDocument(Part):
    code: Slug
    year: Year
    title: Label
    kind: TariffKind = TariffKind.WHOLESALE
    wholesaler: Slug
    wholesaler_name: Short = ""
    starts: Day
    ends: Day
    source: Prose = ""
    notes: list[Prose] = []
    terms: Terms = Terms()
    facts: list[Fact] = []
    bands: list[Band] = []
    seasons: list[Season] = added([])
    cmos_codes: list[CmosCode] = []
    rates: list[Rate] = []
    tables: list[Table] = []
    rule_groups: list[RuleGroup] = []
    services: list[Service] = []
    examples: list[Example] = []

    @model_validator(mode="after")
    def _lasts_up_to_a_year(self) -> Self:
        if not 0 <= (self.ends - self.starts).days < 366:
            raise ValueError("“ends” must be on or after “starts”, and within a year of it")
        return self

    @property
    def key(self) -> str:
        """How the pricing interface names this tariff year: `code/year`."""
        return f"{self.code}/{self.year}"

    @property
    def days_in_year(self) -> int:
        return (self.ends - self.starts).days + 1
