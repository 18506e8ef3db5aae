from typing import Any

from drf_spectacular.openapi import AutoSchema
from rest_framework.permissions import SAFE_METHODS

from portal.accounts.api import idempotency


class Schema(AutoSchema):
    """Shows the `Idempotency-Key` that every write takes."""

    def get_override_parameters(self) -> list[Any]:
        return [*super().get_override_parameters(), *([] if self.method in SAFE_METHODS else [idempotency.PARAMETER])]
