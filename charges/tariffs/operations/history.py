from collections.abc import Sequence
from datetime import datetime

from charges.tariffs.models import TariffChange, TariffYear
from portal.accounts import audit
from portal.accounts.models import User


def note_change(
    year: TariffYear,
    action: str,
    summary: str,
    *,
    actor: User | None,
    now: datetime,
    differences: Sequence[Sequence[str]] = (),
) -> None:
    """Adds to the year's own history, and to the audit trail."""
    TariffChange.objects.create(
        tariff_year=year, at=now, actor=actor, summary=summary, is_edit=action == "edited", differences=differences
    )
    audit.record(f"tariff.{action}", f"{year}: {summary}", actor=actor, now=now, wholesaler=year.wholesaler)
