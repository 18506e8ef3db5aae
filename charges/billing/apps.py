from django.apps import AppConfig
from django.db.models.signals import post_migrate


class BillingConfig(AppConfig):
    name = "charges.billing"
    verbose_name = "Billing"

    def ready(self) -> None:
        from charges.billing import sources
        from charges.billing.charge_source import InterestSource, ManualSource, RecurringSource
        from charges.billing.operations.upgrading import after_migrating
        from charges.billing.past_work import PastPeriods
        from charges.billing.queries.tariff_checks import billing_faults
        from charges.tariffs import sources as tariff_sources
        from charges.tariffs.publication import before_publish

        sources.register(RecurringSource())
        sources.register(InterestSource())
        sources.register(ManualSource())
        tariff_sources.register(PastPeriods())
        before_publish(billing_faults)
        post_migrate.connect(after_migrating, sender=self)
