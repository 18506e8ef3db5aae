from datetime import datetime

from charges.tariffs.documents.editing import FaultyTariffError
from charges.tariffs.models import TariffYear, YearStatus
from charges.tariffs.operations.history import note_change
from charges.tariffs.queries import date_clashes
from portal.accounts.models import User


def freeze(year: TariffYear, *, actor: User | None, now: datetime) -> TariffYear:
    """The last step of every way to publish. The caller holds the wholesaler's lock."""
    if clashes := list(date_clashes(year)):
        raise FaultyTariffError(clashes)
    year.status, year.published_by, year.published_at = YearStatus.PUBLISHED, actor, now
    year.save()
    note_change(year, "published", "Published", actor=actor, now=now)
    return year
