import sys
from collections.abc import Sequence

from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend


class ConsoleBackend(BaseEmailBackend):
    """Shows each email as its reader would see it, on standard error. Django's own prints whole PDFs as base64."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            head = [f"Email to {', '.join(message.to)}", f"Subject: {message.subject}"]
            attached = [f"Attached: {attachment[0]}" for attachment in message.attachments]
            sys.stderr.write("\n".join([*head, *attached, "", str(message.body), ""]))
        return len(email_messages)
