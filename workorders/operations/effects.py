"""What a completed request does to its supply point."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.utils import timezone

from charges.engine import family_of
from charges.supply import operations as supply
from charges.supply.models import Meter
from portal.accounts.models import User
from portal.core.errors import RefusalError
from portal.core.wording import long_date
from workorders.facts import Facts, day_in, number_in, whole_number_in
from workorders.models import Visit, WorkOrder
from workorders.operations.retariffing import change_tariff, undo_tariff_change
from workorders.processes import Effect
from workorders.processes.checks import Case
from workorders.processes.details import ALLOWANCES, NON_RETURN
from workorders.queries.context import Site
from workorders.queries.progress import made_visits

# The register's names for what a request calls something else.
_FIELDS = {
    "serial": "new_meter_serial",
    "digits": "new_meter_digits",
    "size_mm": "meter_size_mm",
    "first_read": "opening_read",
    "final_read": "closing_read",
    "first_day": "allowance_from",
    "last_day": "allowance_to",
    "volume_m3": "allowance_m3",
    "service": "new_service",
}


@dataclass(frozen=True)
class _Change:
    """Each method makes one kind of change and says what it did, or says nothing if there was nothing to do."""

    order: WorkOrder
    case: Case
    day: date
    by: dict[str, Any]

    @property
    def facts(self) -> Facts:
        return self.case.facts

    @property
    def where(self) -> dict[str, Any]:
        return {"supply_point": self.order.supply_point, "reason": f"{self.order}: {self.order.title}", **self.by}

    def install(self) -> str:
        if self.facts.get("finding") == "impractical":
            return ""
        if Site(self.order.supply_point, self.day).meters:
            raise RefusalError("The register already has a meter here. Leave the supply point as it is, or cancel.")
        meter = supply.install_meter(meter=self._new_meter(), day=self.day, **self.where)
        return f"Meter {meter} was installed, and the supply is metered from {long_date(self.day)}."

    def exchange(self) -> str:
        keeps_meter = self.case.process.may_keep_meter(self.facts)
        if self.facts.get("work_impractical") or (keeps_meter and "new_meter_serial" not in self.facts):
            return ""
        old, final_read = self._old_meter(), number_in(self.facts, "closing_read")
        new = supply.exchange_meter(
            meter=old, new_meter=self._new_meter(), day=self.day, final_read=final_read, **self.by
        )
        return f"Meter {old} was exchanged for {new} on {long_date(self.day)}."

    def correct(self) -> str:
        if self.facts.get("finding") == "data_correct":
            return undo_tariff_change(self.order, **self.by)
        day = day_in(self.facts, "effective_on") or self.day
        names = {"serial": "correct_serial", "size_mm": "correct_size_mm", "digits": "correct_digits"}
        if details := {detail: self.facts[name] for detail, name in names.items() if name in self.facts}:
            supply.correct_meter(meter=self._old_meter(), day=day, **details, **self.by)
        if changed := self.case.changed_facts:
            change_tariff(self.order, day=day, service=self.case.new_service, facts=changed, **self.by)
        return f"The register was corrected from {long_date(day)}." if details or changed else ""

    def adjust(self) -> str:
        if self.facts.get("finding") == "not_upheld":
            return _sentences(self._withdraw_allowance(), undo_tariff_change(self.order, **self.by))
        first, last = day_in(self.facts, "allowance_from") or self.day, day_in(self.facts, "allowance_to") or self.day
        if self.facts["allowance_for"] == NON_RETURN:
            return _sentences(self._withdraw_allowance(), self._non_return(first))
        if (volume := number_in(self.facts, "allowance_m3")) is None:
            raise RefusalError("Give the volume to take off.", field="allowance_m3")
        where = {**self.where, "reason": ALLOWANCES[self.facts["allowance_for"]], "reference": self.order.reference}
        supply.grant_allowance(first_day=first, last_day=last, volume_m3=volume, **where)
        allowed = f"{volume:,f} m³ was allowed for {long_date(first)} to {long_date(last)}."
        return _sentences(undo_tariff_change(self.order, **self.by), allowed)

    def retariff(self) -> str:
        if self.facts.get("finding") == "not_upheld":
            return undo_tariff_change(self.order, **self.by)
        day = day_in(self.facts, "effective_on") or self.order.submitted_on
        change_tariff(self.order, day=day, service=self.case.new_service, facts=self.case.changed_facts, **self.by)
        return f"The new charges apply from {long_date(day)}."

    def disconnect(self) -> str:
        permanent = bool(self.facts.get("permanent"))
        supply.disconnect(day=self.day, permanent=permanent, **self.where)
        return f"Disconnected {'permanently' if permanent else 'temporarily'} from {long_date(self.day)}."

    def reconnect(self) -> str:
        supply.reconnect(day=self.day, **self.where)
        return f"Reconnected from {long_date(self.day)}."

    def _non_return(self, day: date) -> str:
        service = next(code for code in self.case.site.services if family_of(code) == "wastewater")
        share = self.facts["non_return_percent"]
        change_tariff(self.order, day=day, service=service, facts={"non_return_percent": share}, **self.by)
        return f"Non-return to sewer is {share}% from {long_date(day)}."

    def _withdraw_allowance(self) -> str:
        granted = self.order.supply_point.adjustments.filter(reference=self.order.reference).exclude(litres=0).first()
        if granted is None:
            return ""
        where = {**self.where, "reason": f"{granted.reason}, withdrawn", "reference": self.order.reference}
        supply.grant_allowance(first_day=granted.first_day, last_day=granted.last_day, volume_m3=Decimal(0), **where)
        return "The allowance was withdrawn."

    def _old_meter(self) -> Meter:
        if meter := Site(self.order.supply_point, self.day).meter(self.facts.get("meter_serial", "")):
            return meter
        raise RefusalError(f"Say which of the meters in place on {long_date(self.day)} it was.", field="meter_serial")

    def _new_meter(self) -> supply.NewMeter:
        if "new_meter_serial" not in self.facts:
            raise RefusalError("Give the new meter's serial number.", field="new_meter_serial")
        return supply.NewMeter(
            serial=self.facts["new_meter_serial"],
            maker=self.facts.get("new_meter_maker", ""),
            size_mm=whole_number_in(self.facts, "meter_size_mm"),
            digits=whole_number_in(self.facts, "new_meter_digits"),
            first_read=number_in(self.facts, "opening_read") or Decimal(0),
        )


def _sentences(*said: str) -> str:
    return " ".join(filter(None, said))


_CHANGES: dict[Effect, Callable[[_Change], str]] = {
    Effect.INSTALL: _Change.install,
    Effect.EXCHANGE: _Change.exchange,
    Effect.CORRECT: _Change.correct,
    Effect.ADJUST: _Change.adjust,
    Effect.RETARIFF: _Change.retariff,
    Effect.DISCONNECT: _Change.disconnect,
    Effect.RECONNECT: _Change.reconnect,
}
# A decision can be revised when a request is reopened. Work on site happened once.
_REVISABLE = (Effect.CORRECT, Effect.ADJUST, Effect.RETARIFF)


def take_effect(order: WorkOrder, case: Case, *, actor: User | None, now: datetime) -> str:
    """Changes the register from the day of the work, and says how."""
    effect = case.process.effect
    if effect not in _CHANGES or (order.took_effect and effect not in _REVISABLE):
        return ""
    worked = [timezone.localdate(visit.starts_at) for visit in made_visits(order, Visit.Purpose.WORK)]
    day = max(worked, default=order.completed_on or timezone.localdate(now))
    try:
        return _CHANGES[effect](_Change(order, case, day, {"actor": actor, "now": now}))
    except RefusalError as refusal:
        raise RefusalError(refusal.message, field=_FIELDS.get(refusal.field or "", refusal.field)) from refusal
