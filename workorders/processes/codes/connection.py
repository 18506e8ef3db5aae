"""I1, I5 and I7, which disconnect a supply, and I8, I10 and I11, which reconnect it."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.conf import settings
from django.utils import timezone

from charges.engine import FactFault, FactType, Finding, KnownFact
from charges.supply.models import Connection
from charges.supply.queries.points import period_nearest
from portal.core.errors import ConflictError
from portal.core.wording import long_date
from workorders.facts import Facts, day_in
from workorders.models import Visit
from workorders.processes import connecting
from workorders.processes.base import GIVING_UP, Case, Completion, Process, Stop
from workorders.processes.questions import asked
from workorders.processes.register import refuse_if_unrecorded

PROTECTED = (
    "These premises are protected by Schedule 4A of the Water Industry Act 1991, "
    "so they cannot be disconnected for non-payment."
)
SWITCHED = "The supply point has changed retailer, or is about to, so this disconnection cannot go ahead."
DONE_BEFORE_SWITCH = (
    "The supply point has changed retailer, or is about to, so there can be no further visit. "
    "What was done on the visit that is on record can be completed."
)
UNPROTECTED = "other"
PREMISES_USE = asked(
    "premises_use",
    "What the premises are used for",
    FactType.CHOICE,
    required=True,
    help="The law protects some premises from disconnection for non-payment.",
    choices={
        UNPROTECTED: "None of these",
        "home": "Someone's home",
        "hospital": "A hospital",
        "medical": "A doctor's or dentist's premises",
        "care_home": "A care home or children's home",
        "school": "A school or college",
        "childcare": "Childcare",
        "prison": "A prison",
        "emergency": "Police, fire or ambulance premises",
        "protected": "Another use listed in Schedule 4A",
    },
)
NOTICE_SERVED_ON = asked("notice_served_on", "Date the final notice was served", FactType.DATE, required=True)
DEBT_DISPUTED = asked("debt_disputed", "The customer disputes the debt", FactType.FLAG)


class ConnectionProcess(Process):
    proceeds_on = (Finding.UPHELD,)
    stops_on = (Finding.NOT_UPHELD, Finding.IMPRACTICAL)
    changes_register = True

    def obstacle(self, case: Case) -> str:
        period = case.site.period
        return (period and self.connection_obstacle(period.connection)) or super().obstacle(case)

    def connection_obstacle(self, connection: str) -> str:
        return "This supply has been permanently disconnected." if connection == Connection.REMOVED else ""

    def undo(self, completion: Completion) -> str:
        refuse_if_unrecorded(completion)
        return connecting.undo_connection(completion)


class Disconnection(ConnectionProcess):
    # Whether it is done against the customer's will, which the law forbids at protected premises.
    is_for_debt = False

    def obstacle(self, case: Case) -> str:
        return super().obstacle(case) or self.protection(case)

    def protection(self, case: Case) -> str:
        return PROTECTED if self.is_for_debt and case.site.point.premises.is_protected else ""

    def stop(self, case: Case) -> Stop | None:
        reason = self.protection(case) or self.prohibition(case)
        if not reason and _has_switched(case) and _was_done_in_own_days(case):
            return Stop(DONE_BEFORE_SWITCH, ("complete", "cancel"), is_ban=True, may_complete=True)
        if reason := reason or SWITCHED * _has_switched(case):
            return Stop(f"{reason} If the supply has been cut off, restore it.", GIVING_UP, is_ban=True)
        stop = super().stop(case)
        return stop and stop._replace(is_ban=any(self.check(case)))

    def stop_afterwards(self, case: Case) -> Stop | None:
        order, period = case.order, case.site.period
        made = order and connecting.change_of(order)
        if not (order and made and period and period.connection == made["after"]) or connecting.neighbours(order)[1]:
            return None
        if (
            reason := self.protection(case)
            or self.prohibition(case)
            or _anothers_on(case, date.fromisoformat(made["day"]))
        ):
            advice = "The supply is still off. Restore it, and record that on the supply point's page or undo this."
            return Stop(f"{reason} {advice}", ("undo-completion",), is_ban=True)
        return None

    def apply(self, completion: Completion) -> str:
        case, permanent = completion.case, completion.case.facts.get(KnownFact.PERMANENT)
        connection = Connection.REMOVED if permanent else Connection.DISCONNECTED
        if connecting.is_applied(completion, connection):
            return ""
        # Correcting the day of a disconnection that is already on the register cuts nobody off.
        is_new = (made := connecting.change_of(completion.order)) is None or made["after"] != connection
        ban = (self.protection(case) or self.prohibition(case)) if is_new else ""
        if reason := ban or _anothers_on(case, completion.day):
            raise ConflictError(reason)
        connecting.connect(completion, connection)
        return f"Disconnected {'permanently' if permanent else 'temporarily'} from {long_date(completion.day)}."


class DisconnectionForDebt(Disconnection):
    code = "I1"
    is_for_debt = True
    asks = (PREMISES_USE, NOTICE_SERVED_ON, DEBT_DISPUTED)

    def with_register_facts(self, case: Case) -> Facts:
        protection = {KnownFact.PROTECTED_PREMISES.value: True} if self.prohibition(case) else {}
        return super().with_register_facts(case) | protection

    def document_needed(self, facts: Facts) -> str:
        return "a copy of the final notice"

    def connection_obstacle(self, connection: str) -> str:
        is_off = connection == Connection.DISCONNECTED
        return "This supply is already disconnected." if is_off else super().connection_obstacle(connection)

    def prohibition(self, case: Case) -> str:
        use = case.facts.get(PREMISES_USE.name, UNPROTECTED)
        return PROTECTED if case.facts.get(KnownFact.PROTECTED_PREMISES) or use != UNPROTECTED else ""

    def check(self, case: Case) -> Iterator[FactFault]:
        if reason := self.prohibition(case):
            blamed = PREMISES_USE.name if PREMISES_USE.name in case.facts else KnownFact.PROTECTED_PREMISES.value
            yield FactFault(blamed, reason)
        if case.facts.get(DEBT_DISPUTED.name):
            yield FactFault(DEBT_DISPUTED.name, "A supply cannot be disconnected while the debt is disputed.")
        yield from case.missing(NOTICE_SERVED_ON)
        days, served = settings.SLUICE_DISCONNECTION_NOTICE_DAYS, day_in(case.facts, NOTICE_SERVED_ON.name)
        if served and case.request_day < (earliest := served + timedelta(days)):
            message = f"The earliest request is {days} days after the notice was served: {long_date(earliest)}."
            yield FactFault(NOTICE_SERVED_ON.name, message)


class DisconnectionOnRequest(Disconnection):
    code = "I5"


class DisconnectionByEntry(Disconnection):
    code = "I7"
    is_for_debt = True


class Reconnection(ConnectionProcess):
    def obstacle(self, case: Case) -> str:
        return super().obstacle(case) or "This supply has been disconnected again since the request." * _is_off_anew(
            case
        )

    def connection_obstacle(self, connection: str) -> str:
        is_on = connection == Connection.CONNECTED
        return "This supply is not disconnected." if is_on else super().connection_obstacle(connection)

    def apply(self, completion: Completion) -> str:
        if connecting.is_applied(completion, Connection.CONNECTED):
            return ""
        connecting.connect(completion, Connection.CONNECTED)
        return f"Reconnected from {long_date(completion.day)}."


class ReconnectionAfterDebt(Reconnection):
    code = "I8"


class ReconnectionAfterBreach(Reconnection):
    code = "I10"


class ReconnectionOnRequest(Reconnection):
    code = "I11"


def _has_switched(case: Case) -> bool:
    """Whether it is, or is about to be, another retailer's."""
    to_come = (each for each in case.site.point.periods.all() if case.site.day < each.until)
    return any(each.retailer_id != case.retailer_id for each in to_come)


def _was_done_in_own_days(case: Case) -> bool:
    made = case.order.visits.filter(purpose=Visit.Purpose.WORK, status=Visit.Status.MADE).last() if case.order else None
    return made is not None and not _anothers_on(case, timezone.localdate(made.starts_at))


def _is_off_anew(case: Case) -> bool:
    """Whether the supply has been disconnected again since a request to reconnect it was made."""
    if case.order is None:
        return False
    since = (each for each in case.site.point.periods.all() if case.request_day < each.starts <= case.site.day)
    last = connecting.neighbours(case.order)[0]
    is_by_later_request = last and last.pk > case.order.pk and connecting.day_of(last) <= case.site.day
    return bool(is_by_later_request) or any(each.connection == Connection.CONNECTED for each in since)


def _anothers_on(case: Case, day: date) -> str:
    is_own = period_nearest(case.site.point, day).retailer_id == case.retailer_id
    return "" if is_own else f"The supply point was another retailer's on {long_date(day)}, the day of the work."
