from django.apps import AppConfig


class BankConfig(AppConfig):
    name = "charges.bank"
    verbose_name = "Bank"
