from collections.abc import Mapping
from typing import Any

from django import forms

from portal.accounts.models import User
from portal.core.forms import NumberField
from portal.core.inputs import Input, declare
from portal.core.readers import WHOLE_NUMBER
from workorders.models import WorkOrder


class MoveForm(Input):
    """The input of a move on one request, by page or by API."""

    seen = declare(
        NumberField(WHOLE_NUMBER, widget=forms.HiddenInput, required=False, min_value=0, max_value=2**31 - 1),
        api_name="version",
        api_help="The request's version when you read it. If it has changed since, the answer is a 409.",
    )

    def __init__(
        self, *, order: WorkOrder, user: User, so_far: Mapping[str, object] | None = None, **kwargs: Any
    ) -> None:
        """`so_far` is what has been entered on a page that is being drawn again, and has not been sent."""
        super().__init__(**kwargs)
        self.order, self.user = order, user
        self.entered = self.data if self.is_bound else so_far or {}
        if not self.is_api:
            self.initial["seen"] = order.version
            self.prepare_page()

    def prepare_page(self) -> None:
        """Fits the page's fields to the request and the person."""

    def update_version(self) -> None:
        """Lets the form be sent again, once the person has been told what changed."""
        self.data = {**dict(self.data.items()), "seen": self.order.version}
