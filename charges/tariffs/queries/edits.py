"""Reading a draft's history: how it stood after an edit, and whose work a change would overwrite."""

from collections.abc import Sequence

from charges.engine import TariffDocument
from charges.tariffs.documents.differences import CHANGED, Difference
from charges.tariffs.documents.editing import validated
from charges.tariffs.models import DraftSnapshot, TariffChange, TariffYear
from charges.tariffs.queries.documents import document_of
from portal.accounts.models import User


def document_after(year: TariffYear, change_id: int) -> TariffDocument:
    later = DraftSnapshot.objects.filter(change__tariff_year=year, change__gt=change_id).order_by("pk").first()
    return validated(later.document) if later else document_of(year)


def edits_lost(
    year: TariffYear, changes: Sequence[Difference], *, since: TariffChange | None, actor: User | None
) -> list[str]:
    """A sentence for each change to what another person was the last to edit, counting only edits after `since`."""
    last_edits: dict[str, dict[str, TariffChange]] = {}
    for edit in year.changes.filter(pk__gt=since.pk if since else 0).select_related("actor").order_by("id"):
        for kind, place, *_ in edit.differences or ():  # type: ignore[attr-defined]
            part, _, field = place.partition(": ")
            last_edits.setdefault(part, {})[field if kind == CHANGED else "*"] = edit
    lost = []
    for change in changes:
        part, _, field = change.place.partition(": ")
        edits = last_edits.get(part, {})
        met = [edits.get(field) or edits.get("*")] if change.kind == CHANGED else list(edits.values())
        if theirs := next((edit for edit in met if edit and edit.actor != actor), None):
            did = f"set it to “{change.before}”" if change.before else "removed it"
            would = f"make it “{change.after}”" if change.after else "remove it"
            lost.append(f"{change.place}: {theirs.actor or 'The operator'} {did}, and this sheet would {would}.")
    return lost
