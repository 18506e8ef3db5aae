from collections.abc import Sequence
from datetime import datetime

from charges.tariffs.documents.differences import Difference
from charges.tariffs.models import DraftSnapshot, TariffChange, TariffChangeDetail, TariffYear
from portal.accounts import audit
from portal.accounts.models import User
from portal.core.errors import ConflictError


def note_change(
    year: TariffYear,
    action: str,
    summary: str,
    *,
    actor: User | None,
    now: datetime,
    differences: Sequence[Difference] = (),
) -> TariffChange:
    """Adds to the year's own history, and to the audit trail."""
    change = TariffChange.objects.create(tariff_year=year, at=now, actor=actor, action=action)
    TariffChangeDetail.objects.create(change=change, summary=summary, differences=differences)
    audit.record(f"tariff.{action}", f"{year}: {summary}", about=year, actor=actor, now=now)
    return change


def forget_snapshots(year: TariffYear) -> None:
    """For a draft that has come to its end, whose edits can no longer be undone."""
    DraftSnapshot.objects.filter(change__tariff_year=year).delete()


def stale(year: TariffYear) -> ConflictError:
    """For somebody who acts on a page that another person's change has overtaken."""
    last = year.changes.select_related("actor").latest("id")
    return ConflictError(
        f"This has changed since you opened the page, so nothing was saved. The last change was by "
        f"{last.actor or 'the operator'}: “{last.summary}”. Open the page again to see it."
    )
