from django.apps import AppConfig


class TariffsConfig(AppConfig):
    name = "charges.tariffs"
    verbose_name = "Tariffs"
