from django.apps import AppConfig


class SupplyConfig(AppConfig):
    name = "charges.supply"
    verbose_name = "Supply"

    def ready(self) -> None:
        from charges.billing import sources
        from charges.supply.charge_source import PrimaryCharges
        from charges.supply.past_work import PastMonths
        from charges.tariffs import sources as past_work

        sources.register(PrimaryCharges())
        past_work.register(PastMonths())
