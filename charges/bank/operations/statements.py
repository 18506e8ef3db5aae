from collections.abc import Sequence
from datetime import datetime

from django.db.transaction import atomic

from charges.bank.models import Statement, StatementLine, Transaction
from portal.accounts.audit import record
from portal.accounts.models import User
from portal.core.wording import count_of


@atomic
def save_statement(
    *, statement: Statement, lines: Sequence[StatementLine], actor: User | None, now: datetime
) -> Statement:
    """Keeps a checked statement, and those of its lines' transactions that are new. They wait for `match_waiting`."""
    statement.imported_at, statement.imported_by = now, actor
    statement.save()
    new = [line.transaction for line in lines if line.transaction.pk is None]
    Transaction.objects.bulk_create(new, batch_size=1000)
    for line in lines:
        line.statement = statement
    StatementLine.objects.bulk_create(lines, batch_size=1000)
    summary = f"Imported the bank statement for {statement.period}, with {count_of(len(new), 'new row')}"
    record("statement.imported", summary, about=statement, actor=actor, now=now)
    return statement
