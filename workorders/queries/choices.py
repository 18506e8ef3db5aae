"""What a person can choose from: assignees, tariffs, services and their facts."""

from dataclasses import dataclass

from django.db.models import QuerySet

from charges.engine import Fact, KnownFact, Service, ServiceKind, Source, Tariff
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries import compiled
from portal.accounts.models import User
from portal.accounts.roles import Role
from workorders.processes import Site, may_raise, obstacle, process_for


@dataclass(frozen=True)
class Offer:
    """A service that a person may ask for. `obstacle` says why not at this supply point, if there is a reason."""

    tariff: Tariff
    service: Service
    obstacle: str

    @property
    def facts(self) -> list[Fact]:
        return facts_asked(self.tariff, self.service)


def offers_at(site: Site, tariff: Tariff, user: User) -> list[Offer]:
    return [
        Offer(tariff, service, obstacle(site, tariff, service))
        for service in tariff.services.values()
        if service.kind is ServiceKind.WORK and service.offered and may_raise(user, service)
    ]


def assignees_for(user: User) -> QuerySet[User]:
    """The desk of the person's own wholesaler. A retailer is shown nobody."""
    return User.objects.visible_to(user).with_role(Role.DESK) if user.wholesaler_id else User.objects.none()


def published_years(user: User | None) -> QuerySet[TariffYear]:
    """The wholesale tariffs that the person's requests could be priced by, newest first."""
    return TariffYear.objects.for_actor(user).published().filter(kind=YearKind.WHOLESALE)


def newest_tariffs(user: User | None) -> list[Tariff]:
    """The newest published tariff of each wholesaler."""
    newest = {year.wholesaler_id: year for year in reversed(published_years(user))}
    return [compiled(year) for year in newest.values()]


def work_services(user: User | None) -> dict[str, str]:
    """By code, the name of each service that can be requested: the Code's processes, then the rest."""
    services = {
        code: service
        for tariff in newest_tariffs(user)
        for code, service in tariff.services.items()
        if service.kind is ServiceKind.WORK
    }
    ordered = sorted(
        services.values(),
        key=lambda each: (not each.process, each.process[:1], len(each.process), each.process, each.name),
    )
    return {each.code: f"{each.process} {each.name}".strip() for each in ordered}


def facts_asked(tariff: Tariff, service: Service) -> list[Fact]:
    """Everything that a request for this service may be asked, whatever its other answers."""
    priced = [
        fact
        for fact in tariff.facts_of(service.code)
        if fact.source is Source.RETAILER or fact.name == KnownFact.OUT_OF_HOURS
    ]
    return [*process_for(service.process).file_columns(tariff), *priced]
