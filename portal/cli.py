import gc
import os
import sys


def main() -> None:
    """The `sluice` command, which is `manage.py` in a checkout."""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    if sys.argv[1:2] == ["demo"]:
        # Settings are read before any command runs, and the demo keeps its data apart.
        os.environ.setdefault("SLUICE_DEMO", "true")
        os.environ.setdefault("SLUICE_DATA_DIR", "var/demo")
    if sys.argv[1:2] == ["price"] and os.environ["DJANGO_SETTINGS_MODULE"] == "portal.settings":
        os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings.pricing"
        gc.disable()  # Starting up makes next to no garbage. The command turns the collector on again.
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    try:
        execute_from_command_line(sys.argv)
    except ImproperlyConfigured as error:
        sys.exit(str(error))
