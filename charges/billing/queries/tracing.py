"""From a line back to what it was for."""

from dataclasses import dataclass
from functools import cached_property

from charges.billing.models import Charge, InvoiceLine
from charges.billing.queries.line_links import LineLinks, links_of
from charges.billing.queries.lines import charges_of
from charges.billing.sources import Origin, source_named
from charges.engine import describe
from charges.tariffs.queries import compiled
from portal.accounts.models import User


@dataclass(frozen=True)
class Trace:
    line: InvoiceLine
    charge: Charge | None
    origin: Origin | None

    @cached_property
    def links(self) -> LineLinks:
        """The invoices that it corrects, and the credits that it adjusts."""
        return links_of(self.line.invoice, [self.line], self.charge).get(self.line.pk, LineLinks([], []))

    @property
    def rule(self) -> str:
        """The tariff's rule, as a sentence. The engine names one by its service or group, and its place there."""
        explanation = self.line.explanation
        owner, _, place = explanation.rule.rpartition("#")
        if explanation.tariff_year and place.isdigit():
            document = compiled(explanation.tariff_year).document
            lists = {s.code: s.rules for s in document.services} | {g.name: g.rules for g in document.rule_groups}
            name = next((service.name for service in document.services if service.code == owner), owner)
            if rules := lists.get(owner, ())[int(place) - 1 : int(place)]:
                return f"{describe(rules[0], document)} (Rule {place} of “{name}”.)"
        return "None: it was priced straight from the schedule."


def trace(line: InvoiceLine, user: User, *, charge: Charge | None = None) -> Trace:
    """A line that sums many charges has an origin only once one of them is chosen."""
    if charge is None and (line.credits or line).charge_count == 1:
        charge = charges_of(line).select_related("batch", "explanation").get()
    origin = source_named(charge.batch.source).origin(charge=charge, user=user) if charge else None
    return Trace(line, charge, origin)
