from django.apps import AppConfig
from django.db.models.signals import post_save


class BankConfig(AppConfig):
    name = "charges.bank"
    verbose_name = "Bank"

    def ready(self) -> None:
        from charges.bank.charge_source import BankSource
        from charges.bank.tasks import queue_for_refund
        from charges.billing import sources
        from charges.billing.models import Payment

        sources.register(BankSource())
        post_save.connect(queue_for_refund, sender=Payment)
