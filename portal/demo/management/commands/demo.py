from argparse import ArgumentParser

from django.conf import settings
from django.core.management import call_command
from django.utils import timezone

from portal.core.commands import SluiceCommand
from portal.core.errors import RefusalError
from portal.demo import people
from portal.demo.market import Size, build_market, is_built
from portal.demo.years import publish_years


class Command(SluiceCommand):
    help = "Builds a made-up market, unless it is already there, and serves it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--no-serve", action="store_true", help="Build it, and stop.")

    def handle(self, *, no_serve: bool, **_: object) -> None:
        if not settings.SLUICE_DEMO:
            raise RefusalError("SLUICE_DEMO is switched off, so nobody could sign in to the demo.")
        call_command("migrate", verbosity=0)
        now = timezone.now()
        if is_built():
            publish_years(first=timezone.localdate(now), today=timezone.localdate(now), now=now)
        else:
            self.stdout.write("Living through six months of a made-up market. This is done once.")
            build_market(now=now, size=Size())
        self.stdout.write(f"\nThe demo is kept in {settings.SLUICE_DATA_DIR}. Sign in at {settings.SLUICE_BASE_URL}/")
        self.stdout.write(f"with the password {people.PASSWORD}, as:\n\n")
        for each in people.FIRST_OF_EACH_ROLE:
            self.stdout.write(f"  {each.role.label:<18}{each.email}")
        self.stdout.write("")
        if not no_serve:
            call_command("serve")
