"""Saving a whole grid of a draft, as one change."""

from collections.abc import Sequence
from datetime import datetime

from charges.engine import TariffDocument
from charges.tariffs.documents.editing import Data, fingerprint, list_in, validated
from charges.tariffs.models import TariffYear
from charges.tariffs.operations.editing import revise
from charges.tariffs.operations.history import stale
from portal.accounts.models import User


def save_list(
    *, year: TariffYear, section: str, parts: list[Data], seen: str, actor: User | None, now: datetime
) -> None:
    """Replaces all the bands or all the seasons, if they still have the fingerprint `seen`."""

    def change(document: TariffDocument) -> TariffDocument:
        if fingerprint(list_in(document, section)) != seen:
            raise stale(year)
        return validated(document.model_dump(mode="json") | {section: parts})

    revise(year=year, change=change, summary=f"Changed the {section}", actor=actor, now=now)


def save_table(
    *,
    year: TariffYear,
    position: int,
    table: Data,
    new_rates: Sequence[Data] = (),
    seen: str,
    actor: User | None,
    now: datetime,
) -> None:
    """Replaces the table that had the fingerprint `seen`, or with no `seen` adds one at the end."""

    def change(document: TariffDocument) -> TariffDocument:
        data = document.model_dump(mode="json")
        if [fingerprint(each) for each in data["tables"][position : position + 1]] != ([seen] if seen else []):
            raise stale(year)
        data["tables"][position : position + 1] = [table]
        for rate in new_rates:
            if any(each["ref"] == rate["ref"] for each in data["rates"]):
                raise stale(year)
            # After the last of its group, so that the group stays under one heading.
            alike = [n for n, each in enumerate(data["rates"], start=1) if each.get("group") == rate.get("group")]
            data["rates"].insert(max(alike, default=len(data["rates"])), rate)
        return validated(data)

    summary = f"{'Changed' if seen else 'Added'} table {table['name']}"
    revise(year=year, change=change, summary=summary, actor=actor, now=now)
