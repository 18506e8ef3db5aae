"""H2: a contribution towards the cost of making a meter practical. It is paid as the request's price."""

from workorders.processes.base import Case, Process
from workorders.processes.codes.installation import NEEDS_IMPRACTICAL_METER, awaits_impractical_finding


class Contribution(Process):
    code = "H2"
    metered = False
    has_visits = False
    own_terms = (NEEDS_IMPRACTICAL_METER,)

    def obstacle(self, case: Case) -> str:
        if reason := super().obstacle(case):
            return reason
        if awaits_impractical_finding(case):
            return "A contribution is offered only after a B1 has found a meter impractical here."
        return ""
