"""The one way to write the audit trail."""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from django.db.models import Model

from portal.accounts.models import AuditEntry, Retailer, User, Wholesaler


class Change(NamedTuple):
    old: object
    new: object


def record(
    action: str,
    summary: str,
    *,
    actor: User | None,
    now: datetime,
    about: Model | None = None,
    changes: Mapping[str, Change] | None = None,
    wholesaler: Wholesaler | None = None,
    retailer: Retailer | None = None,
    url: str = "",
) -> AuditEntry:
    """Adds to the audit trail, in the transaction of the operation that calls it.

    The parties and the link are those of `about`, unless they are given. `changes` are by the field's name in words.
    """
    wholesaler = wholesaler or (about if isinstance(about, Wholesaler) else getattr(about, "wholesaler", None))
    retailer = retailer or (about if isinstance(about, Retailer) else getattr(about, "retailer", None))
    url = url or getattr(about, "get_absolute_url", str)()
    said = "; ".join(f"{name} from “{old}” to “{new}”" for name, (old, new) in (changes or {}).items())
    summary = f"{summary}: {said}." if said else summary
    return AuditEntry.objects.create(
        at=now, actor=actor, wholesaler=wholesaler, retailer=retailer, action=action, summary=summary, url=url
    )


def record_for(party: Model | None, action: str, summary: str, *, actor: User | None, now: datetime) -> AuditEntry:
    return record(action, summary, actor=actor, now=now, about=party)
