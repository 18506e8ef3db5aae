from collections.abc import Callable, Iterable

from charges.engine import Fact, Service, ServiceKind, Tariff
from portal.files.facts import fact_columns
from portal.files.registry import Importer, Template
from workorders.queries.choices import newest_tariffs, work_services


def templates_by_service(
    importer: Importer,
    facts_for: Callable[[Tariff, Service], Iterable[Fact]],
    *,
    offered: Callable[[Service], bool] = lambda service: True,
) -> list[Template]:
    """One template for each service, with what any of the person's wholesalers asks about it, and one for a mixture."""
    facts: dict[str, list[Fact]] = {}
    for tariff in newest_tariffs(importer.actor):
        for code, service in tariff.services.items():
            if service.kind is ServiceKind.WORK and offered(service):
                facts.setdefault(code, []).extend(facts_for(tariff, service))

    def template(name: str, label: str, asked: Iterable[Fact]) -> Template:
        own = {column.name for column in importer.columns}
        return Template(name, label, [*importer.columns, *(c for c in fact_columns(asked) if c.name not in own)])

    names = work_services(importer.actor)
    return [
        *(template(f"{importer.kind}-{code}", name, facts[code]) for code, name in names.items() if code in facts),
        template(importer.kind, "A mixture of processes", (fact for asked in facts.values() for fact in asked)),
    ]
