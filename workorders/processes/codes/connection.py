"""I1, I5 and I7, which disconnect a supply, and I8, I10 and I11, which reconnect it."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import TypedDict

from django.conf import settings

from charges.engine import FactFault, FactType, Finding, KnownFact
from charges.supply import operations as supply
from charges.supply.models import Connection
from charges.supply.operations.changes import lock
from charges.supply.queries.points import period_nearest
from portal.core.wording import long_date
from workorders.facts import Facts, day_in
from workorders.processes.base import Case, Completion, Process
from workorders.processes.questions import asked
from workorders.processes.register import refuse_if_unrecorded

PROTECTED = (
    "These premises are protected by Schedule 4A of the Water Industry Act 1991, "
    "so they cannot be disconnected for non-payment."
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


class ConnectionChange(TypedDict):
    day: str
    before: str
    after: str


class ConnectionProcess(Process):
    proceeds_on = (Finding.UPHELD,)
    stops_on = (Finding.NOT_UPHELD, Finding.IMPRACTICAL)
    changes_register = True

    def obstacle(self, case: Case) -> str:
        period = case.site.period
        return (period and self.connection_obstacle(period.connection)) or super().obstacle(case)

    def connection_obstacle(self, connection: str) -> str:
        return "This supply has been permanently disconnected." if connection == Connection.REMOVED else ""

    def connect(self, completion: Completion, connection: Connection) -> None:
        """Sets the connection from the day of the work, and keeps what it was."""
        point, day = completion.order.supply_point, completion.day
        lock(point)
        change = ConnectionChange(day=day.isoformat(), before=period_nearest(point, day).connection, after=connection)
        supply.change_supply_point(
            supply_point=point, day=day, connection=connection, reason=completion.reason, **completion.acting
        )
        completion.order.applied["connection"] = change

    def undo(self, completion: Completion) -> str:
        refuse_if_unrecorded(completion)
        change: ConnectionChange | None = completion.order.applied.pop("connection", None)
        if change is None:
            return ""
        point, day, before = completion.order.supply_point, date.fromisoformat(change["day"]), change["before"]
        lock(point)
        if period_nearest(point, day).connection == change["after"] and supply.change_supply_point(
            supply_point=point,
            day=day,
            connection=Connection(before),
            reason=completion.undo_reason,
            **completion.acting,
        ):
            return f"The change to the connection from {long_date(day)} was undone."
        return ""


class Disconnection(ConnectionProcess):
    def apply(self, completion: Completion) -> str:
        permanent = completion.case.facts.get(KnownFact.PERMANENT)
        self.connect(completion, Connection.REMOVED if permanent else Connection.DISCONNECTED)
        return f"Disconnected {'permanently' if permanent else 'temporarily'} from {long_date(completion.day)}."


class DisconnectionForDebt(Disconnection):
    code = "I1"
    asks = (PREMISES_USE, NOTICE_SERVED_ON, DEBT_DISPUTED)

    def with_register_facts(self, case: Case) -> Facts:
        protection = {KnownFact.PROTECTED_PREMISES.value: True} if self.prohibition(case) else {}
        return super().with_register_facts(case) | protection

    def document_needed(self, facts: Facts) -> str:
        return "a copy of the final notice"

    def obstacle(self, case: Case) -> str:
        return super().obstacle(case) or (PROTECTED if case.site.point.premises.is_protected else "")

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


class Reconnection(ConnectionProcess):
    def connection_obstacle(self, connection: str) -> str:
        is_on = connection == Connection.CONNECTED
        return "This supply is not disconnected." if is_on else super().connection_obstacle(connection)

    def apply(self, completion: Completion) -> str:
        self.connect(completion, Connection.CONNECTED)
        return f"Reconnected from {long_date(completion.day)}."


class ReconnectionAfterDebt(Reconnection):
    code = "I8"


class ReconnectionAfterBreach(Reconnection):
    code = "I10"


class ReconnectionOnRequest(Reconnection):
    code = "I11"
