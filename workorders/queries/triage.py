from datetime import date

from portal.accounts.models import User
from workorders.models import WorkOrder
from workorders.moves import Move
from workorders.processes import Site
from workorders.queries.display import facts_shown
from workorders.queries.meters import discrepancies_of, meter_shown
from workorders.queries.next_step import last_event_text
from workorders.queries.progress import document_awaited
from workorders.queries.stops import stop_of
from workorders.queries.submissions import likely_duplicates


def triage_sheet(order: WorkOrder, user: User, today: date) -> dict[str, object]:
    """What the desk needs to know to accept a request or reject it."""
    meters = [] if order.meter else Site(order.supply_point, today).meters
    others = likely_duplicates(order.supply_point, order.service, order.retailer, today)
    return {
        "meters": meters,
        "meter": meter_shown(order.meter, user, besides=order),
        "discrepancies": discrepancies_of(order),
        "stop": stop_of(order, today),
        "facts": facts_shown(order),
        "duplicates": [other for other in others if other != order],
        "awaited": document_awaited(order),
        "said": last_event_text(order, Move.RESUBMIT, Move.MESSAGE),
        "attachments": list(order.attachments.all()),
    }
