"""Dating finance's own margin, so that a change leaves earlier days as they were."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import cast

from charges.billing.models import MarginChange, Terms
from charges.billing.queries.margins import in_force, own_margins
from portal.accounts.audit import Change
from portal.core.errors import RefusalError
from portal.core.wording import long_date


def change_margin(terms: Terms, changes: Mapping[str, object], *, today: date) -> dict[str, Change]:
    """Takes the margin among `changes`, in place of any from its day on. The caller locks, saves and audits `terms`."""
    given_day = cast("date | None", changes.get("interest_margin_from"))
    if given_day and "interest_margin" not in changes:
        raise RefusalError("Give the margin that applies from that day.", field="interest_margin")
    percent = cast("Decimal | None", changes.get("interest_margin", terms.interest_margin))
    if not given_day and percent == terms.interest_margin:
        return {}
    starts_on, margins = given_day or today, own_margins(terms.wholesaler)
    replaced = {starts_on: in_force(margins, starts_on)} | {day: old for day, old in margins.items() if day > starts_on}
    MarginChange.objects.filter(wholesaler=terms.wholesaler, starts_on__gte=starts_on).delete()
    if (former := in_force(margins, starts_on - timedelta(1))) != percent:
        MarginChange.objects.create(wholesaler=terms.wholesaler, starts_on=starts_on, former_percent=former)
    terms.interest_margin = percent
    return {
        f"interest margin starting {long_date(day)}": Change(old, percent)
        for day, old in replaced.items()
        if old != percent
    }
