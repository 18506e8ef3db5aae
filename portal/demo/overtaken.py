"""Requests whose site changes under them, and a completion that has to be amended."""

from datetime import date, datetime, timedelta

from charges.supply import operations as supply
from charges.supply.models import SupplyPoint
from charges.supply.queries import retailer_on
from portal.accounts.models import Retailer
from portal.demo import asks
from portal.demo.people import person
from portal.demo.requests import specimen_notice
from portal.demo.timeline import Story, at
from portal.demo.workload import Workload
from workorders import operations
from workorders.models import WorkOrder


def overtaken_requests(workload: Workload, outgoing: Retailer, incoming: Retailer) -> list[Story]:
    today, stories = workload.today, []
    if point := workload.take(asks.CHANGE, outgoing.pk):
        stories.append(_two_jobs_on_one_meter(point, today))
    if point := workload.take(asks.TEST, outgoing.pk):
        stories.append(_switch(point, incoming, today))
    return stories


def _two_jobs_on_one_meter(point: SupplyPoint, today: date) -> Story:
    """The repair replaces the meter, which stops the other job. Its serial is mistyped at first."""
    officer = person("desk", point.wholesaler)
    yield (now := at(today - timedelta(days=6), 10))
    repair, _ = (_accepted(point, ask, now) for ask in (asks.REPAIR, asks.CHANGE))
    yield (now := at(today - timedelta(days=2), 15))
    found = {"finding": "faulty", "new_meter_serial": "4410276", "new_meter_digits": 5}
    operations.complete_request(order=repair, facts=found, actor=officer, now=now)
    yield (now := at(today - timedelta(days=1), 9))
    why = "Two digits were swapped on the job sheet."
    operations.amend_completion(order=repair, facts={"new_meter_serial": "4410267"}, text=why, actor=officer, now=now)


def _switch(point: SupplyPoint, incoming: Retailer, today: date) -> Story:
    """The disconnection stops. The test goes on, and names another size than the register's."""
    yield (now := at(today - timedelta(days=5), 11))
    _accepted(point, asks.TEST, now, meter_size_mm=25, meter_type="inline")
    if asks.DISCONNECT.suits(point):
        _accepted(point, asks.DISCONNECT, now)
    yield (now := at(today - timedelta(days=1), 10))
    officer = person("desk", point.wholesaler)
    supply.change_supply_point(
        supply_point=point, day=now.date(), retailer=incoming, reason="Switched retailer", actor=officer, now=now
    )


def _accepted(point: SupplyPoint, ask: asks.Ask, now: datetime, **facts: object) -> WorkOrder:
    retailer = retailer_on(point, now.date())
    assert retailer is not None
    submission = operations.Submission(
        supply_point=point,
        service=ask.service,
        facts=ask.facts_on(now.date()) | facts,
        particulars={"description": ask.description},
        files=[specimen_notice()] if ask is asks.DISCONNECT else [],
    )
    order = operations.submit_request(submission=submission, actor=person("retailer", retailer), now=now)
    return operations.accept_request(order=order, actor=person("desk", point.wholesaler), now=now)
