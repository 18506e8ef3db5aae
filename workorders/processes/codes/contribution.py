"""H2: a contribution towards the cost of making a meter practical. It is paid as the request's price."""

from django.db.models import Q

from workorders.facts import Facts
from workorders.models import WorkOrder
from workorders.processes.base import Case, Process
from workorders.processes.codes.installation import (
    NEEDS_IMPRACTICAL_METER,
    awaits_impractical_finding,
    impractical_installation,
)
from workorders.processes.meters import METER_SIZE
from workorders.processes.questions import Question
from workorders.states import DONE, OPEN


class Contribution(Process):
    code = "H2"
    metered = False
    has_visits = False
    own_terms = (NEEDS_IMPRACTICAL_METER,)

    def reword(self, case: Case, question: Question) -> Question:
        if size := _impractical_size(case).get(question.name):
            return question.changed(help=f"The meter that was found impractical was {size} mm. The offer goes by that.")
        return question

    def with_register_facts(self, case: Case) -> Facts:
        return super().with_register_facts(case) | _impractical_size(case)

    def obstacle(self, case: Case) -> str:
        if reason := super().obstacle(case):
            return reason
        if awaits_impractical_finding(case):
            return "A contribution is offered only after a B1 has found a meter impractical here."
        if _is_claimed(case):
            return "A contribution has already been claimed for the meter that was impractical here."
        return ""


def _impractical_size(case: Case) -> Facts:
    facts = found.known_facts if (found := impractical_installation(case)) else {}
    return {METER_SIZE: facts[METER_SIZE]} if METER_SIZE in facts else {}


def _is_claimed(case: Case) -> bool:
    """By another request, since the last finding. Of two that are open, the earlier has the claim."""
    claims = WorkOrder.objects.filter(supply_point=case.site.point, process=Contribution.code, state__in=OPEN + DONE)
    if case.order:
        claims = claims.filter(Q(state__in=DONE) | Q(pk__lt=case.order.pk)).exclude(pk=case.order.pk)
    if found := impractical_installation(case):
        claims = claims.filter(pk__gt=found.pk)
    return claims.exists()
