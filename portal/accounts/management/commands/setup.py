from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from portal.accounts.operations import password_link, set_up_wholesaler
from portal.accounts.operations.parties import DETAILS
from portal.core.commands import SluiceCommand


class Command(SluiceCommand):
    help = "Adds a wholesaler and its first admin, and prints the link at which they choose a password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--wholesaler", required=True, metavar="CODE", help="The code that its tariff files use.")
        parser.add_argument("--admin-name", required=True)
        parser.add_argument("--admin-email", required=True)
        details = parser.add_argument_group("The wholesaler's details, unless they have been imported")
        for name in DETAILS:
            details.add_argument(f"--{name.replace('_', '-')}")

    def handle(self, *args: Any, wholesaler: str, admin_name: str, admin_email: str, **options: Any) -> None:
        details = {name: options[name] for name in DETAILS if options[name] is not None}
        admin = set_up_wholesaler(
            code=wholesaler, details=details, admin_name=admin_name, admin_email=admin_email, now=timezone.now()
        )
        also = ", and the operator of this installation" if admin.is_superuser else ""
        self.stdout.write(f"{admin} is an admin of {admin.wholesaler}{also}. They choose a password at:")
        self.stdout.write(password_link(admin))
