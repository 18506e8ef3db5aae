"""The one way to write the audit trail."""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from django.db.models import Model
from django.template.defaultfilters import yesno

from portal.accounts.models import AuditEntry, Retailer, User, Wholesaler
from portal.accounts.models.audit import StoredChange


class Change(NamedTuple):
    old: object
    new: object

    def in_words(self, name: str) -> str:
        old, new = ("" if each is None else yesno(each) if isinstance(each, bool) else each for each in self)
        return f"{name} from “{old}” to “{new}”"


def field_changes(row: Model, values: Mapping[str, object]) -> dict[str, Change]:
    """Sets fields without saving, and gives those that differ, by their names in words."""
    changes = {}
    for field in row._meta.fields:
        if field.name in values and (old := getattr(row, field.name)) != (new := values[field.name]):
            changes[str(field.verbose_name)] = Change(old, new)
            setattr(row, field.name, new)
    return changes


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
    Only `summary` and `changes` can be erased, so nothing that a person typed goes in `action` or `url`.
    """
    changes = changes or {}
    if changes:
        summary = f"{summary}: {'; '.join(change.in_words(name) for name, change in changes.items())}."
    stored = [StoredChange(field=name, old=_plain(old), new=_plain(new)) for name, (old, new) in changes.items()]
    return AuditEntry.objects.append(
        at=now,
        actor=actor,
        wholesaler=wholesaler or (about if isinstance(about, Wholesaler) else getattr(about, "wholesaler", None)),
        retailer=retailer or (about if isinstance(about, Retailer) else getattr(about, "retailer", None)),
        action=action,
        subject=f"{about._meta.label_lower}:{about.pk}" if about and about.pk else "",
        url=url or getattr(about, "get_absolute_url", str)(),
        summary=summary,
        changes=stored,
    )


def _plain(value: object) -> str | int | None:
    return value if value is None or isinstance(value, str | int) else str(value)
