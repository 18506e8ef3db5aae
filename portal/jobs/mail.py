"""Email that is saved with the change it reports, and sent when the mail server will take it."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from datetime import datetime
from email.utils import make_msgid
from smtplib import SMTPRecipientsRefused
from urllib.parse import urlsplit

from django.conf import settings
from django.core.files.storage import default_storage
from django.core.mail import EmailMessage
from django.template import Context, Engine

from portal.accounts.models import Wholesaler
from portal.core.errors import RefusalError
from portal.jobs.models import Job
from portal.jobs.queue import enqueue
from portal.jobs.registry import TryAgainError, task


@dataclass(frozen=True)
class TextFile:
    """A short attachment that travels with the job, and is never put in storage."""

    filename: str
    content: str
    mimetype: str


def send_email(
    *,
    to: Iterable[str],
    subject: str,
    template: str,
    context: Mapping[str, object] | None = None,
    attachments: Mapping[str, str] | None = None,
    wholesaler: Wholesaler | None = None,
    key: str = "",
    text_files: Iterable[TextFile] = (),
) -> Job | None:
    """Queues one plain-text email, unless there is nobody to send it to.

    The template is not escaped, and has `base_url` for links. `attachments` maps each file's name in the email to its
    name in storage. Replies go to `wholesaler`. An email with a `key` is queued only once.
    """
    if not (recipients := sorted({address for address in to if address})):
        return None
    values = Context({"base_url": settings.SLUICE_BASE_URL, **(context or {})}, autoescape=False)
    payload = {
        "to": recipients,
        "subject": " ".join(subject.split()),
        "body": Engine.get_default().get_template(template).render(values).strip() + "\n",
        "attachments": dict(attachments or {}),
        "text_files": [asdict(file) for file in text_files],
        "reply_to": [wholesaler.email] if wholesaler and wholesaler.email else [],
        # The same id on a repeat lets the receiver's mail system drop it.
        "message_id": make_msgid(domain=urlsplit(settings.SLUICE_BASE_URL).hostname),
    }
    return enqueue(deliver_email, payload=payload, key=key, once=bool(key), wholesaler=wholesaler)


@task("jobs.email", "Send an email", atomic=False, attempts=10)
def deliver_email(job: Job, now: datetime) -> str:
    mail = job.payload
    recipients = ", ".join(mail["to"])
    headers = {"Message-ID": mail["message_id"]}
    message = EmailMessage(mail["subject"], mail["body"], to=mail["to"], reply_to=mail["reply_to"], headers=headers)
    for filename, stored_name in mail["attachments"].items():
        with default_storage.open(stored_name) as file:
            message.attach(filename, file.read())
    for text_file in mail.get("text_files", ()):
        message.attach(**text_file)
    try:
        message.send()
    except SMTPRecipientsRefused as error:
        if all(code >= 500 for code, _ in error.recipients.values()):
            raise RefusalError(f"The mail server refused the address {recipients}.") from error
        raise TryAgainError(f"The mail server put off the email to {recipients}.") from error
    except OSError as error:
        raise TryAgainError(f"The mail server did not take the email to {recipients}: {error}") from error
    # Its text may hold a link that signs someone in.
    Job.objects.filter(pk=job.pk).update(payload={}, state=Job.State.DONE)
    return f"Sent “{mail['subject']}”."
