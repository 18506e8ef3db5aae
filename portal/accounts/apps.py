from django.apps import AppConfig
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from portal.accounts.roles import Role


class AccountsConfig(AppConfig):
    name = "portal.accounts"
    verbose_name = "Accounts"

    def ready(self) -> None:
        # A misspelt role would otherwise leave its holders quietly unprotected.
        known = [*Role.values, "operator"]
        if unknown := [role for role in settings.SLUICE_TWO_FACTOR_ROLES if role not in known]:
            raise ImproperlyConfigured(f"SLUICE_TWO_FACTOR_ROLES names {unknown[0]}. The roles are {', '.join(known)}.")
