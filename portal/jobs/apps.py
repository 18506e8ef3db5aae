from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class JobsConfig(AppConfig):
    name = "portal.jobs"
    verbose_name = "Jobs"

    def ready(self) -> None:
        from portal.accounts.mail import use_sender
        from portal.jobs.mail import send_email

        use_sender(send_email)
        # A job that an operation queues is declared beside that operation.
        autodiscover_modules("tasks", "operations")
