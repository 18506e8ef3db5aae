from collections import defaultdict
from collections.abc import Mapping, Sequence

from charges.billing.models import Dispute
from portal.accounts.models import User
from portal.core.wording import count_of
from portal.jobs.operations import send_email
from workorders.models import WorkOrder

MAX_LISTED = 20


def tell_assignees(disputes: Mapping[str, Sequence[Dispute]]) -> None:
    """Sends each assignee one email about the queries on their jobs. `disputes` are by the request's reference."""
    charged = WorkOrder.objects.filter(reference__in=list(disputes))
    twins = WorkOrder.objects.filter(supply_point__in=charged.values("supply_point"), charged_as__in=charged)
    jobs: dict[User, list[tuple[WorkOrder, Sequence[Dispute]]]] = defaultdict(list)
    for orders, is_twin in ((charged, False), (twins, True)):
        for order in orders.select_related("assignee", "charged_as", "retailer", "wholesaler").order_by("pk"):
            if order.assignee and order.assignee.is_active and order.assignee.is_desk:
                jobs[order.assignee].append((order, disputes[str(order.charged_as if is_twin else order)]))
    for assignee, theirs in jobs.items():
        first = theirs[0][0]
        which = first.reference if len(theirs) == 1 else count_of(len(theirs), "request")
        send_email(
            to=[assignee.email],
            subject=f"{first.retailer} has queried the charge for {which}",
            template="workorders/email/invoice_query.txt",
            context={"jobs": theirs[:MAX_LISTED], "more": [order.reference for order, _ in theirs[MAX_LISTED:]]},
            wholesaler=first.wholesaler,
        )
