from django.apps import AppConfig


class BillingConfig(AppConfig):
    name = "charges.billing"
    verbose_name = "Billing"
