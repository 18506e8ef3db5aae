from django.db.models import QuerySet

from portal.accounts.models import AuditEntry, User
from portal.accounts.scoping import WholesalerQuerySet


def audit_entries(user: User) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.visible_to(user).select_related("actor", "retailer").order_by("-at", "-id")


def action_in_words(action: str) -> str:
    words = action.replace(".", " ").replace("_", " ").replace("-", " ").capitalize()
    return words.replace("Api ", "API ")


def audited_actions(user: User) -> list[str]:
    """The actions that the user's trail holds. The plain queryset spares SQLite a join to every entry's words."""
    entries = WholesalerQuerySet[AuditEntry](AuditEntry).visible_to(user)
    return list(entries.order_by("action").values_list("action", flat=True).distinct())
