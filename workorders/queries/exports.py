from collections.abc import Iterator

from charges.supply.queries.names import name_column
from portal.accounts.models import User
from portal.core.money import to_pounds
from workorders.models import WorkOrderQuerySet
from workorders.states import State

# A workbook is built in one piece before any of it is sent. CSV streams, and has no limit.
MAX_WORKBOOK_ROWS = 20_000

COLUMNS = {
    "Reference": "reference",
    "Retailer's reference": "retailer_reference",
    "SPID": "supply_point__spid",
    "Premises": "premises_name",
    "Postcode": "supply_point__premises__postcode",
    "Wholesaler": "wholesaler__name",
    "Retailer": "retailer__name",
    "Service": "service",
    "Service name": "service_name",
    "Status": "state",
    "Submitted": "submitted_at",
    "Due": "due_on",
    "Clock stopped": "clock_stopped",
    "Completed": "completed_on",
    "On time": "on_time",
    "Estimate": "estimate_pence",
    "Price": "net_pence",
}
# These come last, so that a program that reads the others by position is not upset.
ESTIMATE_COLUMNS = {"Lowest estimate": "lowest_estimate_pence", "What decides the estimate": "estimate_basis"}
STAFF_COLUMNS = {"Assigned to": "assignee__name", "Why it cannot be priced": "hold_reason"}


def export_of(orders: WorkOrderQuerySet, user: User) -> tuple[list[str], Iterator[list[object]]]:
    columns = COLUMNS | (STAFF_COLUMNS if user.wholesaler_id else {}) | ESTIMATE_COLUMNS
    orders = orders.annotate(premises_name=name_column(user.retailer_id, "supply_point__"))
    records = orders.values(*columns.values()).iterator(chunk_size=2000)
    return list(columns), ([_cell(name, record[name]) for name in columns.values()] for record in records)


def _cell(name: str, value: object) -> object:
    if name == "state":
        return State(str(value)).label
    return to_pounds(value) if name.endswith("_pence") and isinstance(value, int) else value
