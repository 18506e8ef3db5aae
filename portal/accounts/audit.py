from datetime import datetime

from portal.accounts.models import AuditEntry, Party, Retailer, User, Wholesaler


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


def record_for(party: Party | None, action: str, summary: str, *, actor: User | None, now: datetime) -> AuditEntry:
    """The same, for what concerns one party alone."""
    wholesaler = party if isinstance(party, Wholesaler) else None
    retailer = party if isinstance(party, Retailer) else None
    return record(action, summary, actor=actor, now=now, wholesaler=wholesaler, retailer=retailer)
