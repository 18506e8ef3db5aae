from django.apps import AppConfig


class BillingConfig(AppConfig):
    name = "charges.billing"
    verbose_name = "Billing"

    def ready(self) -> None:
        from charges.billing import sources
        from charges.billing.charge_source import InterestSource, RecurringSource

        sources.register(RecurringSource())
        sources.register(InterestSource())
