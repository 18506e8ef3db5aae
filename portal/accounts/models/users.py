from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models import Q

from portal.accounts.models.parties import Retailer, Wholesaler
from portal.accounts.roles import RETAILERS, Role
from portal.accounts.scoping import SharedQuerySet


class UserQuerySet(SharedQuerySet["User"]):
    def people(self) -> "UserQuerySet":
        return self.filter(is_program=False)

    def with_role(self, role: Role) -> "UserQuerySet":
        """The people, not the API keys, who hold `role` now."""
        return self.people().filter(is_active=True, roles__icontains=f'"{role.value}"')


class UserManager(BaseUserManager["User"]):
    def create_user(self, email: str, password: str | None = None, **fields: object) -> "User":
        user = self.model(email=email.strip().lower(), **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: object) -> "User":
        return self.create_user(email, password, is_superuser=True, **fields)


ScopedUserManager = UserManager.from_queryset(UserQuerySet)


class User(AbstractBaseUser):
    """Works for one wholesaler or one retailer. An operator, who sets up the parties, may work for neither."""

    email = models.EmailField(unique=True)
    name = models.CharField(max_length=200)
    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, null=True, blank=True, related_name="users")
    retailer = models.ForeignKey(Retailer, models.PROTECT, null=True, blank=True, related_name="users")
    roles = models.JSONField(default=list, blank=True)
    is_active = models.BooleanField("active", default=True)
    is_superuser = models.BooleanField("operator", default=False)
    is_program = models.BooleanField(default=False, editable=False, help_text="The user that an API key acts as.")

    objects = ScopedUserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    class Meta:
        ordering = ["name"]
        constraints = [
            models.CheckConstraint(name="user_has_one_party", condition=Q(wholesaler=None) | Q(retailer=None)),
        ]

    def __str__(self) -> str:
        return self.name or self.email

    def has_role(self, *roles: Role) -> bool:
        """Whether they hold any of `roles`. A role counts only on its own side of the market."""
        return self.is_active and any(
            role in self.roles and bool(self.retailer_id if role in RETAILERS else self.wholesaler_id) for role in roles
        )

    @property
    def party(self) -> Wholesaler | Retailer | None:
        return self.wholesaler or self.retailer

    @property
    def role_names(self) -> str:
        return ", ".join(role.label for role in Role if role in self.roles)

    @property
    def needs_two_factor(self) -> bool:
        held = {*self.roles, *(["operator"] if self.is_superuser else [])}
        return not held.isdisjoint(settings.SLUICE_TWO_FACTOR_ROLES)

    @property
    def is_retailer(self) -> bool:
        return self.has_role(*RETAILERS)

    @property
    def is_desk(self) -> bool:
        return self.has_role(Role.DESK)

    @property
    def is_technician(self) -> bool:
        return self.has_role(Role.TECHNICIAN)

    @property
    def is_finance(self) -> bool:
        return self.has_role(Role.FINANCE)

    @property
    def is_staff(self) -> bool:
        """Django's name for someone who may open the admin."""
        return self.is_superuser or self.has_role(Role.TARIFF_ADMIN)

    def has_perm(self, perm: str, obj: object = None) -> bool:
        return self.is_active and self.is_superuser

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_active and self.is_superuser
