from django.apps import AppConfig


class SupplyConfig(AppConfig):
    name = "charges.supply"
    verbose_name = "Supply"

    def ready(self) -> None:
        from charges.billing import sources
        from charges.supply.charge_source import PrimaryCharges
        from charges.supply.past_work import PastBulkMonths, PastMonths
        from charges.supply.queries.customers import customers_of
        from charges.supply.queries.to_price import live_bulk_supplies, live_supply_points
        from charges.supply.tariff_checks import check_tariff
        from charges.tariffs import publication
        from charges.tariffs import sources as tariff_sources
        from charges.tariffs.models import YearKind

        sources.register(PrimaryCharges())
        tariff_sources.register(PastMonths())
        tariff_sources.register(PastBulkMonths(), kind=YearKind.NEW_APPOINTEE)
        publication.before_publish(check_tariff)
        publication.must_price(live_supply_points)
        publication.must_price(live_bulk_supplies, kind=YearKind.NEW_APPOINTEE)
        publication.tell_of_publication(customers_of)
