from django.core.management.base import BaseCommand, CommandError

from portal.core.errors import RefusalError


class SluiceCommand(BaseCommand):
    """A command whose refusals are a line on standard error and exit status 1."""

    requires_system_checks = []

    def execute(self, *args: object, **options: object) -> str | None:
        try:
            return super().execute(*args, **options)
        except RefusalError as refusal:
            raise CommandError(refusal.message) from refusal
