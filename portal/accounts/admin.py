"""The operator's view of every party and person. Nobody else has permission for these pages."""

from importlib import import_module
from typing import TypeVar

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialToken
from django import forms
from django.contrib import admin
from django.contrib.auth.models import Group
from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.utils import timezone

from portal.accounts import operations
from portal.accounts.access import acting, user_of
from portal.accounts.forms import DetailsForm, PartyForm
from portal.accounts.models import AuditEntry, Party, Retailer, User, Wholesaler
from portal.accounts.roles import Role

# These apps register pages that show secrets, or that configure what Sluice takes from its settings.
for _app in ("allauth.account", "allauth.mfa", "allauth.socialaccount", "django.contrib.auth"):
    import_module(f"{_app}.admin")
admin.site.unregister([Authenticator, EmailAddress, Group, SocialAccount, SocialApp, SocialToken])


ModelT = TypeVar("ModelT", bound=Model)


class NoDeleteAdmin(admin.ModelAdmin[ModelT]):
    def has_delete_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False


class PartyAdminForm(PartyForm, forms.ModelForm[Party]):
    pass


@admin.register(Wholesaler, Retailer)
class PartyAdmin(NoDeleteAdmin[Party]):
    form = PartyAdminForm
    fields = ["code", *DetailsForm.base_fields]
    list_display = ["name", "code", "email", "vat_number"]
    search_fields = ["name", "code"]

    def get_readonly_fields(self, request: HttpRequest, obj: Party | None = None) -> list[str]:
        return ["code"] if obj else []

    def save_model(self, request: HttpRequest, obj: Party, form: PartyAdminForm, change: bool) -> None:
        operations.save_party(party=obj, details=form.arguments(), actor=user_of(request), now=timezone.now())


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
class UserAdmin(NoDeleteAdmin[User]):
    form = UserForm
    list_display = ["name", "email", "party", "role_names", "is_active", "is_superuser"]
    list_filter = ["is_active", "wholesaler", "retailer"]
    list_select_related = ["wholesaler", "retailer"]
    search_fields = ["name", "email"]
    actions = ["reset_two_factor"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return User.objects.people()

    def save_model(self, request: HttpRequest, obj: User, form: UserForm, change: bool) -> None:
        if change:
            if consequences := operations.save_person(person=obj, fields=form.changed_data, **acting(request)):
                self.message_user(request, consequences)
        else:
            operations.add_person(person=obj, actor=user_of(request), now=timezone.now())

    @admin.action(description="Remove the second factor of the selected users")
    def reset_two_factor(self, request: HttpRequest, people: QuerySet[User]) -> None:
        for person in people:
            operations.reset_two_factor(person=person, actor=user_of(request), now=timezone.now())
        self.message_user(request, "They can now sign in with their password alone.")


class ReadOnlyAdmin(NoDeleteAdmin[Model]):
    show_full_result_count = False

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: object = None) -> bool:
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
