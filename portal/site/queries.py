from django.db.models import QuerySet

from portal.accounts.models import AuditEntry, User


def audit_entries(user: User) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.visible_to(user).select_related("actor", "retailer").order_by("-at", "-id")


def action_in_words(action: str) -> str:
    words = action.replace(".", " ").replace("_", " ").replace("-", " ").capitalize()
    return words.replace("Api ", "API ")
