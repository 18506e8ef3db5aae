from uuid import uuid4

from django import forms
from django.http import HttpRequest

from portal.accounts.models import Retailer
from portal.core.forms import IdField
from portal.core.inputs import Input, declare

# The API has no limit of its own on a list's length, beyond the size of the body.
MAX_ROWS = 100_000


class RetailerField(forms.ModelChoiceField[Retailer]):
    """For staff, who may deal with any retailer."""

    def __init__(self, *, label: str | None = None, required: bool = True, empty_label: str = "Choose…") -> None:
        retailers = Retailer.objects.all()
        super().__init__(retailers, to_field_name="code", label=label, required=required, empty_label=empty_label)


class OnceForm(Input):
    """Carries a key made when the page was shown, so that sending it twice acts once."""

    key = declare(
        forms.RegexField(r"^[0-9a-f]{32}$", required=False, widget=forms.HiddenInput, initial=lambda: uuid4().hex),
        in_api=False,
    )


def id_in_query(request: HttpRequest, name: str) -> int | None:
    """The id that the query string gives under `name`, if it is one."""
    try:
        return IdField().clean(request.GET.get(name))
    except forms.ValidationError:
        return None
