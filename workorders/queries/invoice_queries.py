from charges.billing.models import Dispute
from charges.billing.queries.disputes import disputes_about
from charges.billing.roles import READERS
from portal.accounts.models import User
from workorders.models import WorkOrder
from workorders.pricing import SOURCE


def invoice_queries(order: WorkOrder, user: User) -> list[Dispute]:
    """The retailer's queries on what this job was charged, whether as this request or as a field system's record."""
    charged = [each.reference for each in (order, order.charged_as) if each and each.batch_id]
    return list(disputes_about(SOURCE, charged, user)) if charged and user.has_role(*READERS) else []
