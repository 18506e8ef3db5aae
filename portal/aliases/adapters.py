"""Released functions whose replacements take other arguments."""

from datetime import datetime
from pkgutil import resolve_name


def record_for(party: object, action: str, summary: str, *, actor: object, now: datetime) -> object:
    return resolve_name("portal.accounts.audit:record")(action, summary, about=party, actor=actor, now=now)
