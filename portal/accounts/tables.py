from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html

from portal.accounts.models import ApiKey, User
from portal.core.tables import NO_WRAP
from portal.core.templatetags.sluice import tag


class PeopleTable(tables.Table):
    name = tables.Column(linkify=("accounts:person", [tables.A("pk")]))
    email = tables.Column()
    role_names = tables.Column("Roles", orderable=False)
    has_two_factor = tables.Column("Two-factor")
    last_login = tables.DateTimeColumn(verbose_name="Last signed in", attrs=NO_WRAP)
    is_active = tables.Column("Status")

    def render_has_two_factor(self, value: bool) -> str:
        return "On" if value else "Off"

    def render_is_active(self, record: User) -> str:
        if not record.is_active:
            return tag("No access")
        return tag("Active", "green") if record.last_login or record.has_usable_password() else tag("Invited", "amber")


class RetailersTable(tables.Table):
    name = tables.Column()
    code = tables.Column()
    email = tables.Column("Billing email")
    vat_number = tables.Column("VAT number")
    has_joined = tables.Column("Status")
    invite = tables.Column("", accessor="pk", orderable=False)

    class Meta:
        empty_text = "There are no retailers yet. Add the first."

    def render_name(self, record: Any) -> str:
        return (
            format_html('{}<span class="sub">New appointee</span>', record.name) if record.is_appointee else record.name
        )

    def render_has_joined(self, record: Any) -> str:
        if record.has_joined:
            return tag("Using Sluice", "green")
        return tag("Invited", "amber") if record.is_invited else tag("No admin")

    def render_invite(self, record: Any) -> str:
        if record.has_joined:
            return ""
        return format_html('<a href="{}">Invite its admin</a>', reverse("accounts:first-admin", args=[record.pk]))


class ApiKeysTable(tables.Table):
    name = tables.Column()
    prefix = tables.Column()
    roles = tables.Column("Roles", accessor="user__role_names", orderable=False)
    created_by = tables.Column()
    created_at = tables.DateColumn(attrs=NO_WRAP)
    last_used_on = tables.DateColumn(default="Never", attrs=NO_WRAP)
    revoked_at = tables.Column("Status", empty_values=())
    revoke = tables.Column("", accessor="pk", orderable=False)

    class Meta:
        empty_text = "There are no keys yet. Create one for each system that will call the API."

    def render_prefix(self, value: str) -> str:
        return format_html("<code>{}…</code>", value)

    def render_revoked_at(self, record: ApiKey) -> str:
        return tag("Revoked") if record.revoked_at else tag("Active", "green")

    def render_revoke(self, record: ApiKey) -> str:
        url = reverse("accounts:revoke-key", args=[record.pk])
        return "" if record.revoked_at else format_html('<a href="{}">Revoke</a>', url)
