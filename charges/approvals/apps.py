from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class ApprovalsConfig(AppConfig):
    name = "charges.approvals"
    verbose_name = "Approvals"

    def ready(self) -> None:
        autodiscover_modules("approval_kinds")
