from datetime import datetime

from charges.billing.models import Account, CreditRequest, Dispute, Invoice, Payment, RecurringItem
from portal.accounts.audit import record
from portal.accounts.models import User

Subject = Account | CreditRequest | Dispute | Invoice | Payment | RecurringItem


def audit(action: str, summary: str, subject: Subject, actor: User | None, now: datetime) -> None:
    """Adds to the audit trail, under the subject's two parties and with a link to its page."""
    url = subject.get_absolute_url()
    record(action, summary, actor=actor, now=now, wholesaler=subject.wholesaler, retailer=subject.retailer, url=url)
