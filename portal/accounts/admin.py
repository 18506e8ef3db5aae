"""The operator's view of every party and person. Nobody else has permission for these pages."""

from importlib import import_module
from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialToken
from django import forms
from django.contrib import admin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.utils import timezone

from portal.accounts import audit, operations
from portal.accounts.models import AuditEntry, Party, Retailer, User, Wholesaler
from portal.accounts.roles import Role

# These apps register pages that show secrets, or that configure what Sluice takes from its settings.
for _app in ("allauth.account", "allauth.mfa", "allauth.socialaccount", "django.contrib.auth"):
    import_module(f"{_app}.admin")
admin.site.unregister([Authenticator, EmailAddress, Group, SocialAccount, SocialApp, SocialToken])


class AuditedAdmin(admin.ModelAdmin[Any]):
    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        values = "; ".join(f"{form[name].label}: {form.cleaned_data[name]}" for name in form.changed_data)
        summary = f"{'Changed' if change else 'Added'} {obj} as the operator. {values}"
        is_party = isinstance(obj, Party)
        action = f"{'party' if is_party else 'user'}.{'changed' if change else 'added'}"
        audit.record(action, summary, about=obj if is_party else obj.party, actor=request.user, now=timezone.now())


@admin.register(Wholesaler, Retailer)
class PartyAdmin(AuditedAdmin):
    list_display = ["name", "code", "email", "vat_number"]
    search_fields = ["name", "code"]

    def get_readonly_fields(self, request: Any, obj: Any = None) -> list[str]:
        return ["code"] if obj else []


class UserForm(forms.ModelForm[User]):
    roles = forms.MultipleChoiceField(choices=Role, required=False, widget=forms.CheckboxSelectMultiple)

    class Meta:
        model = User
        fields = ["name", "email", "wholesaler", "retailer", "roles", "is_active", "is_superuser"]

    def clean_email(self) -> str:
        return self.cleaned_data["email"].lower()

    def clean(self) -> None:
        super().clean()
        wholesaler, retailer = self.cleaned_data.get("wholesaler"), self.cleaned_data.get("retailer")
        if wholesaler and retailer:
            self.add_error("retailer", "Choose a wholesaler or a retailer, not both.")
        elif not set(self.cleaned_data.get("roles", [])) <= set(operations.roles_open_to(wholesaler or retailer)):
            self.add_error("roles", "Choose only roles that belong to their side of the market.")


@admin.register(User)
class UserAdmin(AuditedAdmin):
    form = UserForm
    list_display = ["name", "email", "party", "role_names", "is_active", "is_superuser"]
    list_filter = ["is_active", "wholesaler", "retailer"]
    list_select_related = ["wholesaler", "retailer"]
    search_fields = ["name", "email"]
    actions = ["reset_two_factor"]

    def get_queryset(self, request: Any) -> QuerySet[User]:
        return User.objects.people()

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        if not change:
            obj.set_unusable_password()
        super().save_model(request, obj, form, change)
        if not change and obj.is_active:
            operations.send_invitation(person=obj, actor=request.user, now=timezone.now())

    @admin.action(description="Remove the second factor of the selected users")
    def reset_two_factor(self, request: Any, people: QuerySet[User]) -> None:
        for person in people:
            operations.reset_two_factor(person=person, actor=request.user, now=timezone.now())
        self.message_user(request, "They can now sign in with their password alone.")


class ReadOnlyAdmin(admin.ModelAdmin[Any]):
    show_full_result_count = False

    def has_add_permission(self, request: Any) -> bool:
        return False

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return False


@admin.register(AuditEntry)
class AuditEntryAdmin(ReadOnlyAdmin):
    list_display = ["at", "actor", "wholesaler", "retailer", "summary"]
    list_filter = ["wholesaler", "retailer"]
    list_select_related = ["actor", "wholesaler", "retailer"]
    search_fields = ["detail__summary"]
    readonly_fields = ["summary"]

    @admin.display(ordering="summary")
    def summary(self, entry: AuditEntry) -> str:
        return entry.summary
