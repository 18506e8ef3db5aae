from collections.abc import Collection

from django.db.models import Q, QuerySet

from charges.billing.models import Dispute, InvoiceLine
from portal.accounts.models import User


def disputes_about(source: str, subjects: Collection[str], user: User) -> QuerySet[Dispute]:
    """The queries on these subjects' itemised charges, on any invoice or reissue, newest first."""
    charged = InvoiceLine.objects.filter(charge__batch__source=source, charge__batch__subject__in=subjects)
    ids = list(charged.order_by().values_list("pk", flat=True))
    lines = InvoiceLine.objects.filter(Q(pk__in=ids) | Q(original__in=ids))
    return Dispute.objects.visible_to(user).filter(line__in=lines).select_related("invoice", "line__explanation")
