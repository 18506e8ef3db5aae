"""Whether a request still holds, now that the register may have changed under it."""

from datetime import date

from portal.core.errors import ConflictError
from workorders.models import WorkOrder
from workorders.processes import Case, Stop, process_for
from workorders.queries.context import is_in_tariff
from workorders.queries.progress import case_of


def stop_of(order: WorkOrder, day: date) -> Stop | None:
    """Runs its process's checks again, for work on `day`."""
    if order.is_field_job or not (order.is_open or order.took_effect):
        return None
    if not is_in_tariff(order):
        return None
    case = case_for_checks(order, day)
    # Its own change to the register would fail the checks that it passed.
    return case.process.stop_afterwards(case) if order.took_effect else case.process.stop(case)


def case_for_checks(order: WorkOrder, day: date | None) -> Case:
    """Work on site is judged on its day. A decision is judged on the day of the request, as that is now known."""
    return case_of(order, None if process_for(order.process).is_decision else day)


def refuse_if_stopped(order: WorkOrder, day: date) -> None:
    if stop := stop_of(order, day):
        raise StoppedError(order, stop)


class StoppedError(ConflictError):
    def __init__(self, order: WorkOrder, stop: Stop) -> None:
        super().__init__(f"{order} is stopped. {stop.reason}")
