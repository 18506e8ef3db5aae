from argparse import ArgumentParser

from django.utils import timezone

from portal.accounts.forms import PartyForm
from portal.accounts.models import Wholesaler
from portal.accounts.operations import password_link, set_up_wholesaler
from portal.accounts.operations.parties import DETAILS
from portal.core.commands import SluiceCommand
from portal.core.errors import refusal_for


class Command(SluiceCommand):
    help = "Adds a wholesaler and its first admin, and prints the link at which they choose a password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--wholesaler", required=True, metavar="CODE", help="The code that its tariff files use.")
        parser.add_argument("--admin-name", required=True)
        parser.add_argument("--admin-email", required=True)
        details = parser.add_argument_group("The wholesaler's details, unless they have been imported")
        for name in DETAILS:
            details.add_argument(f"--{name.replace('_', '-')}")

    def handle(self, *, wholesaler: str, admin_name: str, admin_email: str, **options: object) -> None:
        stored = Wholesaler.objects.filter(code__iexact=wholesaler).values("code", *DETAILS).first() or {}
        given = {name: options[name] for name in DETAILS if options[name] is not None}
        form = PartyForm({"code": wholesaler, **stored, **given})
        if not form.is_valid():
            raise refusal_for(form.errors)
        details = form.arguments()
        admin = set_up_wholesaler(
            code=details.pop("code"),
            details=details,
            admin_name=admin_name,
            admin_email=admin_email,
            now=timezone.now(),
        )
        also = ", and the operator of this installation" if admin.is_superuser else ""
        self.stdout.write(f"{admin} is an admin of {admin.wholesaler}{also}. They choose a password at:")
        self.stdout.write(password_link(admin))
