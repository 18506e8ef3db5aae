from django.apps import AppConfig


class BankConfig(AppConfig):
    name = "charges.bank"
    verbose_name = "Bank"

    def ready(self) -> None:
        from charges.bank.charge_source import BankSource
        from charges.billing import sources

        sources.register(BankSource())
