from charges.supply.models import SupplyPoint
from portal.accounts.roles import Role
from portal.core.batching import batched
from portal.core.errors import RefusalError
from portal.core.readers import DATE, Identifier
from portal.files.facts import fact_columns
from portal.files.registry import Template, register, without_repeats
from portal.files.rows import Column, Row
from workorders.importers.base import SERVICE_COLUMN, SPID_COLUMN, WorkImporter, refusals_as_errors
from workorders.importers.templates import templates_by_service
from workorders.models import WorkOrder
from workorders.operations.finished_work import (
    MAX_REFERENCE_LENGTH,
    FinishedWork,
    check_finished_work,
    finished_work_key,
    record_finished_work,
    request_reported,
)
from workorders.pricing.statement import Record, net_pence, statement
from workorders.processes import REGISTRY
from workorders.queries.meters import differences_from_register
from workorders.queries.twins import Twins

LIKELY_TWIN = (
    "{twin} is the same service at this supply point on the same day, and both will be charged. "
    "If it is the same job, take this row out."
)


@register
class CompletedWork(WorkImporter):
    kind = "completed-work"
    title = "Completed work"
    description = "Finished jobs from a field system. They are recorded and charged; supply points stay as they are."
    roles = (Role.DESK, Role.FINANCE)
    columns = (
        Column("reference", Identifier(MAX_REFERENCE_LENGTH), "The job's own. It is charged only once.", required=True),
        SPID_COLUMN,
        SERVICE_COLUMN,
        Column("submitted", DATE, "The day it was asked for, which decides the tariff year.", required=True),
        Column("completed", DATE, "The day it was finished, which decides the month it is billed in.", required=True),
    )

    def further_columns(self) -> list[Column]:
        """What prices a job, and what is asked and recorded by the processes that leave the register alone."""
        recording = (process for process in REGISTRY.values() if not process.changes_register)
        answers = (question.fact for process in recording for question in process.asks + process.records)
        return fact_columns([*self.pricing_facts(), *answers])

    def templates(self) -> list[Template]:
        return templates_by_service(self, lambda tariff, service: tariff.facts_of(service.code))

    def check(self, rows: list[Row]) -> None:
        points = self.with_supply_points(rows)
        earlier = self.earlier_orders(finished_work_key(row["reference"]) for row in points)
        orders: dict[Row, WorkOrder] = {}
        for row in without_repeats(points, lambda row: (points[row].wholesaler_id, row["reference"]), "reference"):
            with refusals_as_errors(row):
                row.found = _work(row, points[row])
                orders[row] = check_finished_work(row.found, actor=self.actor, now=self.now, lookups=self.lookups)
        for some in batched(orders, 500):
            twins = Twins([orders[row] for row in some])
            for row in some:
                order = orders[row]
                with refusals_as_errors(row):
                    if recorded := earlier.get((order.wholesaler_id, order.submission_key)):
                        _compare(row, order, recorded)
                    elif request := request_reported(order, twins):
                        _leave_to(row, request)
                    else:
                        self._preview(row, order)
                        self._compare_with_register(row, order)
                        if twin := twins.likely(order):
                            row.warn("reference", LIKELY_TWIN.format(twin=twin))

    def save(self, rows: list[Row]) -> None:
        twins = Twins([_as_named(row.found) for row in rows])
        for row in rows:
            record_finished_work(work=row.found, actor=self.actor, now=self.now, lookups=self.lookups, twins=twins)

    def _preview(self, row: Row, order: WorkOrder) -> None:
        row.note = f"{order.title}, for {order.retailer}"
        schedule = self.lookups.schedule(order.wholesaler, order.submitted_on)
        try:
            if schedule.gap:
                raise RefusalError(schedule.gap)
            lines = statement(Record(order), schedule.tariff, self.lookups.calendar(order.wholesaler_id))
            row.price_pence = net_pence(lines)
        except RefusalError as hold:
            row.warn("service", f"This will be recorded, and held until it can be priced. {hold.message}")

    def _compare_with_register(self, row: Row, order: WorkOrder) -> None:
        tariff = self.lookups.schedule(order.wholesaler, order.submitted_on).tariff
        for column, difference in differences_from_register(order, tariff):
            row.warn(column or "spid", f"{difference} The job is billed as stated.")


def _work(row: Row, point: SupplyPoint) -> FinishedWork:
    return FinishedWork(
        supply_point=point,
        service=row["service"],
        reference=row["reference"],
        submitted_on=row["submitted"],
        completed_on=row["completed"],
        facts=row.facts_as_json(),
    )


def _as_named(work: FinishedWork) -> WorkOrder:
    return WorkOrder(supply_point=work.supply_point, retailer_reference=work.reference)


def _leave_to(row: Row, request: WorkOrder) -> None:
    row.unchanged = True
    charged = "It is still open: complete it, and it is charged then" if request.is_open else "It is charged there"
    row.warn("reference", f"This is the request {request}, so the row is not imported. {charged}.")


def _compare(row: Row, order: WorkOrder, recorded: WorkOrder) -> None:
    """Marks the row as unchanged, or as at odds with the record. Facts that the desk has corrected need not match."""
    names = ["supply_point_id", "service", "submitted_at", "completed_on"]
    names += ["outcome"] if recorded.version == order.version else []
    if all(getattr(order, name) == getattr(recorded, name) for name in names):
        row.unchanged = True
    else:
        row.error("reference", f"This job is already recorded, with other details, as {recorded}. Correct it there.")
