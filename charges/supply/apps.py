from django.apps import AppConfig


class SupplyConfig(AppConfig):
    name = "charges.supply"
    verbose_name = "Supply"
