from datetime import datetime

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction

from charges.billing.documents import wording
from charges.billing.documents.pdf import render_pdf
from charges.billing.models import Invoice, InvoicePdf
from portal.jobs.models import Job
from portal.jobs.operations import send_email, task


@task("billing.send", "Make and email an invoice's PDF", atomic=False)
def send_document(job: Job, now: datetime) -> None:
    """Safe to repeat: the PDF's row and its email are saved together, after the file is whole."""
    document = Invoice.objects.get(pk=job.payload["invoice"])
    if InvoicePdf.objects.filter(invoice=document).exists():
        return
    name = default_storage.save(
        f"invoices/{document.wholesaler_id}/{document.file_stem}.pdf", ContentFile(pdf_of(document))
    )
    with transaction.atomic():
        if InvoicePdf.objects.get_or_create(invoice=document, defaults={"file": name})[1]:
            send_email(
                to=[document.retailer.email],
                subject=f"{document} from {document.seller['name']}",
                template="billing/email/document.txt",
                context={
                    "document": document,
                    "subject": wording.subject_of(document),
                    "background": wording.background(document),
                    "total": abs(document.gross_pence),
                },
                attachments={f"{document.file_stem}.pdf": name},
                wholesaler=document.wholesaler,
            )


def pdf_of(document: Invoice) -> bytes:
    """The copy that was sent; or, if there is none yet or storage has lost it, the same again from the rows."""
    stored = InvoicePdf.objects.filter(invoice=document).first()
    if stored and default_storage.exists(str(stored.file)):
        with stored.file.open("rb") as file:
            return file.read()
    return render_pdf(document)
