"""Digests of a month's reports, by which a closed month can be seen not to have changed."""

import hashlib
import json
from collections.abc import Iterable
from datetime import date, timedelta
from operator import attrgetter

from charges.billing.models import Account
from charges.billing.queries.journal import journal
from charges.billing.queries.reports import revenue, vat_summary
from charges.billing.queries.statements import statement_of
from portal.accounts.models import Wholesaler
from portal.core.months import last_day


def report_digests(wholesaler: Wholesaler, month: date) -> dict[str, str]:
    """By the report's name. They are stored, so the columns named here must stay as they are."""
    last = last_day(month)
    after = last + timedelta(1)
    statements = (statement_of(account, month, last) for account in Account.objects.filter(wholesaler=wholesaler))
    return {
        "journal": _digest(
            journal(wholesaler, month, after), "day document retailer account_code account_name service pence"
        ),
        "VAT summary": _digest(
            vat_summary(wholesaler, month, month), "treatment percent invoiced_pence credited_pence vat_pence"
        ),
        "revenue report": _digest(
            revenue(wholesaler, month, month, after), "retailer retailer_name kind service service_name net_pence"
        ),
        "list of balances": _digest((each for each in statements if each.closing_pence), "account.pk closing_pence"),
    }


def _digest(rows: Iterable[object], columns: str) -> str:
    read = attrgetter(*columns.split())
    return hashlib.sha256("\n".join(sorted(json.dumps(read(row), default=str) for row in rows)).encode()).hexdigest()
