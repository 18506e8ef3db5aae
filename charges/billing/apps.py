from django.apps import AppConfig


class BillingConfig(AppConfig):
    name = "charges.billing"
    verbose_name = "Billing"

    def ready(self) -> None:
        from charges.billing import own_sources, sources

        sources.register(own_sources.RecurringSource())
        sources.register(own_sources.InterestSource())
