from datetime import date, datetime

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction

from charges.billing.documents.statement import render_statement
from charges.billing.models import Account
from charges.billing.queries.statements import statement_of
from portal.accounts.audit import record
from portal.accounts.models import User
from portal.core.errors import RefusalError
from portal.core.wording import long_date
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, send_email, task


@transaction.atomic
def send_statement(*, account: Account, first: date, last: date, actor: User | None, now: datetime) -> None:
    """Has a worker email the retailer its statement for these days, as a PDF."""
    if not account.retailer.email:
        raise RefusalError(f"{account.retailer} has no email address. Download the PDF and send it another way.")
    payload = {"account": account.pk, "first": first.isoformat(), "last": last.isoformat()}
    enqueue(email_statement, payload=payload, wholesaler=account.wholesaler, url=account.get_absolute_url())
    summary = f"Sent {account.retailer} its statement to {long_date(last)}"
    record("statement.sent", summary, about=account, actor=actor, now=now)


@task("billing.statement", "Make and email a statement's PDF", atomic=False)
def email_statement(job: Job, now: datetime) -> None:
    """Safe to repeat: the email is queued once, after the file is whole."""
    account = Account.objects.get(pk=job.payload["account"])
    statement = statement_of(account, *(date.fromisoformat(job.payload[end]) for end in ("first", "last")))
    filename = f"{statement.file_stem}.pdf"
    stored = default_storage.save(
        f"statements/{account.wholesaler_id}/{filename}", ContentFile(render_statement(statement, now))
    )
    send_email(
        to=[account.retailer.email],
        subject=f"Your statement from {account.wholesaler} to {long_date(statement.last)}",
        template="billing/email/statement.txt",
        context={"statement": statement, "account": account},
        attachments={filename: stored},
        wholesaler=account.wholesaler,
        key=f"statement:{job.pk}",
    )
