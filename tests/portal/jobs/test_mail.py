from datetime import timedelta
from smtplib import SMTPRecipientsRefused
from unittest.mock import patch

from django.core import mail
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils import timezone

from portal.jobs.models import Job
from portal.jobs.operations import run_pending, send_email
from tests.fixtures.jobs import run_jobs

SERVER = "django.core.mail.backends.locmem.EmailBackend.send_messages"


def send(**changes):
    return send_email(**{"to": ["a@example.com"], "subject": "Hello", "template": "email/base.txt"} | changes)


def test_an_email_with_a_key_goes_once_with_its_attachment(wholesaler):
    stored = default_storage.save("mail/invoice.pdf", ContentFile(b"%PDF"))
    for _ in range(2):
        send(attachments={"INV-1.pdf": stored}, key="invoice:1", wholesaler=wholesaler)
        run_jobs()

    (message,) = mail.outbox
    assert message.attachments == [("INV-1.pdf", b"%PDF", "application/pdf")]
    assert message.reply_to == [wholesaler.email]


def test_a_line_break_in_a_subject_adds_no_header(db):
    send(subject="Hello\r\nBcc: b@example.com")
    run_jobs()

    assert mail.outbox[0].subject == "Hello Bcc: b@example.com"


def test_an_email_waits_while_the_mail_server_is_down(db):
    send()
    with patch(SERVER, side_effect=ConnectionRefusedError):
        run_jobs()
    assert "did not take the email" in Job.objects.get().error

    run_jobs(now=timezone.now() + timedelta(seconds=6))
    assert len(mail.outbox) == 1


def test_an_address_that_the_server_refuses_fails_visibly(db):
    send()
    with patch(SERVER, side_effect=SMTPRecipientsRefused({"a@example.com": (550, b"Unknown")})):
        run_jobs()

    assert Job.objects.get(state="failed").error == "The mail server refused the address a@example.com."


def test_an_email_that_cannot_be_built_fails_alone(db):
    broken = send(attachments={"INV-1.pdf": "mail/gone.pdf"})
    send(to=["b@example.com"])

    run_pending(now=timezone.now() + timedelta(days=1))

    assert [message.to for message in mail.outbox] == [["b@example.com"]]
    assert Job.objects.get(state="failed", error__contains="FileNotFoundError") == broken
