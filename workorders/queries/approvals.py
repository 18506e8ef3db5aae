"""What a request's changes of price come to, for the second-person rule."""

from charges import engine
from charges.approvals import subjects
from charges.engine import KnownFact
from portal.core.money import to_pence
from workorders.models import WorkOrder
from workorders.pricing import SOURCE, pricing_facts
from workorders.queries.context import schedule_of


def about_order(order: WorkOrder) -> str:
    return subjects.charged(SOURCE, order.reference)


def standard_pence(order: WorkOrder) -> int:
    """The most that the tariff would charge for the job if it were standard, whatever is found."""
    schedule = schedule_of(order)
    if not schedule.offers(order.service):
        return 0
    facts = {**pricing_facts(schedule.tariff, order.known_facts), KnownFact.NON_STANDARD: False}
    nets = (each.result.net for each in engine.outcomes(schedule.tariff, order.service, facts))
    return max((to_pence(net) for net in nets if net is not None), default=0)
