"""What must be true afterwards. Each check is a sentence, and whether it holds."""

import subprocess

from django.core.files.storage import default_storage
from django.db.models import Count, Sum

from charges.billing.models import Charge, ChargeBatch, Invoice, InvoicePdf
from portal.jobs.models import Job
from workorders.models import Event, WorkOrder
from workorders.moves import Move
from workorders.pricing import SOURCE

# Row 11.01 of the tariff: a check of up to an hour that finds the pressure adequate.
PRESSURE_CHECK_PENCE = 12_100


def primary_charges(months):
    """The lines and pence of each month for each supply point and retailer."""
    charges = Charge.objects.filter(batch__kind="primary", batch__month__in=months)
    return set(
        charges.values_list("batch__month", "batch__retailer", "spid").annotate(Count("id"), Sum("amount_pence"))
    )


def check_requests(acknowledged):
    references = sorted(acknowledged)
    stored = sorted(WorkOrder.objects.values_list("reference", flat=True))
    yield "every request that was acknowledged is there, and no other", bool(references) and stored == references
    for move in (Move.ACCEPT, Move.COMPLETE, Move.PRICE):
        events = sorted(Event.objects.filter(move=move).values_list("order__reference", flat=True))
        yield f"each has one “{move.value}” event", events == references
    charged = sorted(Charge.objects.filter(batch__source=SOURCE).values_list("batch__subject", "amount_pence"))
    yield "the workers charged each once, at its price", charged == [(ref, PRESSURE_CHECK_PENCE) for ref in references]


def check_invoices(stack):
    net = Invoice.objects.aggregate(pence=Sum("net_pence"))["pence"]
    yield "nothing is left unbilled", not ChargeBatch.objects.unbilled().exists()
    yield "the invoices add up to the charges", net == Charge.objects.aggregate(pence=Sum("amount_pence"))["pence"]
    numbers = sorted(Invoice.objects.values_list("sequence", flat=True))
    yield "their numbers run from 1, with no gap or repeat", numbers == list(range(1, len(numbers) + 1))
    whole = sum(_is_whole_pdf(name) for name in InvoicePdf.objects.values_list("file", flat=True))
    yield "each has a whole PDF", whole == len(numbers)
    sent = " ".join(Job.objects.filter(task="jobs.email", state="done").values_list("summary", flat=True))
    yield "each was emailed by one job", all(sent.count(f"{each} from") == 1 for each in Invoice.objects.all())
    try:
        stack.manage("check_books")
    except subprocess.CalledProcessError as error:
        print(error.stdout)
        yield "check_books passes", False
    else:
        yield "check_books passes", True


def check_services(faults, traffic):
    yield "no job failed or is stuck", not Job.objects.exclude(state="done").exists()
    yield "two beats started each turn once", faults.turns_taken() == faults.turns_due()
    yield "no worker or beat died of its own accord", all(each.is_alive() for each in [*faults.workers, faults.beat])
    yield "no call was answered with a 500", traffic.answers[500] == 0


def _is_whole_pdf(name):
    with default_storage.open(name) as file:
        return file.read().rstrip().endswith(b"%%EOF")
