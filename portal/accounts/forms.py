from collections.abc import Sequence
from typing import Any

from django import forms

from portal.accounts.roles import DUTIES, Role
from portal.core.forms import TextField
from portal.core.inputs import Input
from portal.core.readers import CODE, POSTCODE, Identifier

SHORT = forms.TextInput(attrs={"class": "short"})


class RolesForm(Input):
    roles = forms.MultipleChoiceField(
        widget=forms.CheckboxSelectMultiple, error_messages={"required": "Choose at least one role."}
    )

    def __init__(self, *args: Any, roles: Sequence[Role], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(role.value, f"{role.label}: {DUTIES[role]}") for role in roles]
        self.fields["roles"].choices = choices  # type: ignore[attr-defined]
        self.fields["roles"].initial = [roles[0].value] if len(roles) == 1 else []


class InvitationForm(RolesForm):
    field_order = ["name", "email", "roles"]

    name = forms.CharField(max_length=200)
    email = forms.EmailField(label="Email address", max_length=254, help_text="They will sign in with this.")


class PersonForm(RolesForm):
    field_order = ["name", "roles", "is_active"]

    name = forms.CharField(max_length=200)
    is_active = forms.BooleanField(
        label="May sign in", required=False, help_text="Untick this when they leave. What they did stays on record."
    )


class ApiKeyForm(RolesForm):
    field_order = ["name", "roles"]

    name = forms.CharField(max_length=100, help_text="The system that will use it. Timelines show this name.")


class DetailsForm(Input):
    name = forms.CharField(label="Legal name", max_length=200)
    address = forms.CharField(max_length=500, help_text="On one line, with commas between its parts, and no postcode.")
    postcode = TextField(POSTCODE, widget=SHORT)
    vat_number = TextField(
        Identifier(20),
        label="VAT number",
        required=False,
        widget=SHORT,
        help_text="A wholesaler's invoices must show one.",
    )
    email = forms.EmailField(
        label="Billing email address", max_length=254, help_text="Where invoices and notices are sent, or come from."
    )


class PartyForm(DetailsForm):
    field_order = ["name", "code"]

    code = TextField(
        CODE, widget=SHORT, help_text="A short name for files, in letters, digits and hyphens. It cannot be changed."
    )


class FirstAdminForm(Input):
    admin_name = forms.CharField(label="Their admin's name", max_length=200)
    admin_email = forms.EmailField(
        label="Their admin's email address", max_length=254, help_text="This person invites the rest of their people."
    )


class NewRetailerForm(FirstAdminForm, PartyForm):
    is_appointee = forms.BooleanField(
        label="It is a new appointee",
        help_text="A water company that buys a bulk supply for its own site.",
        required=False,
    )
    field_order = ["name", "code", "is_appointee"]
