from datetime import datetime

from portal.accounts.models import AuditEntry, Retailer, User, Wholesaler


def record(
    action: str,
    summary: str,
    *,
    actor: User | None,
    now: datetime,
    wholesaler: Wholesaler | None,
    retailer: Retailer | None = None,
    url: str = "",
) -> AuditEntry:
    """Adds to the audit trail, in the transaction of the operation that calls it."""
    return AuditEntry.objects.create(
        at=now, actor=actor, wholesaler=wholesaler, retailer=retailer, action=action, summary=summary, url=url
    )
