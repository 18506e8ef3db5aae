import os
import sys


def main() -> None:
    """The `sluice` command, which is `manage.py` in a checkout."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)
