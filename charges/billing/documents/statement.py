"""A statement as a PDF."""

from datetime import datetime
from pathlib import Path

from django.conf import settings

from charges.billing.documents.pdf import party_contents
from charges.billing.documents.typesetting import typeset
from charges.billing.models import Terms
from charges.billing.queries.positions import AGES, position_of
from charges.billing.queries.statements import Statement
from portal.accounts.models import Party
from portal.core.money import format_pence
from portal.core.wording import long_date

TEMPLATE = Path(__file__).with_name("statement.typ")


def render_statement(statement: Statement, now: datetime) -> bytes:
    account, last = statement.account, long_date(statement.last)
    debt, terms = position_of(account, statement.last).debt, Terms.of(account.wholesaler)
    ages = [
        ("Not yet due", debt.not_due_pence),
        *zip(AGES, debt.aged_pence, strict=True),
        ("Disputed", debt.disputed_pence),
        ("Unused credit", -debt.credit_pence),
    ]
    bank = {
        "Account name": terms.bank_account_name,
        "Sort code": terms.sort_code,
        "Account number": terms.account_number,
    }
    contents = {
        "title": "Statement",
        "number": f"to {last}",
        "specimen": settings.SLUICE_DEMO,
        "seller": _party(account.wholesaler),
        "buyer": _party(account.retailer),
        "facts": [("From", long_date(statement.first)), ("To", last)],
        "entries": [
            (f"{statement.first:%d/%m/%Y}", "Brought forward", "", format_pence(statement.opening_pence)),
            *(
                (
                    f"{each.day:%d/%m/%Y}",
                    each.description,
                    format_pence(each.amount_pence),
                    format_pence(each.balance_pence),
                )
                for each in statement.entries
            ),
        ],
        "totals": [(label, format_pence(pence)) for label, pence in ages],
        "total": (f"Balance on {last}", format_pence(statement.closing_pence)),
        "payment": [pair for pair in bank.items() if pair[1] and statement.closing_pence > 0],
        "notes": ["Days are counted from each invoice's due date. This is not a VAT invoice."],
    }
    return typeset(TEMPLATE, contents, now)


def _party(party: Party) -> dict[str, object]:
    return party_contents(
        {name: getattr(party, name) for name in ("name", "address", "postcode", "vat_number", "email")}
    )
