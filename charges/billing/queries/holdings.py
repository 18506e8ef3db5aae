"""Where a receipt's money is now, and what a payment or a credit note now settles."""

from collections import Counter

from django.db.models import Q, QuerySet, Sum

from charges.billing.models import Allocation, Invoice, Payment
from portal.accounts.models import Retailer

# Of allocations: those that pay an invoice or a refund, and not those that pass money on to a transfer or a reversal.
SPENT = Q(refund__part_of=None, refund__reverses=None)


def holders_of(receipt: Payment) -> dict[Payment, int]:
    """The entries that still have some of its money, used or not, with the pence of each. Oldest first."""
    entries = Payment.objects.entries_of(receipt).filter(amount_pence__gt=0).select_related("retailer").order_by("id")
    passed_on = Allocation.objects.filter(payment__in=entries).exclude(SPENT)
    gone = dict(passed_on.values_list("payment").annotate(Sum("amount_pence")))
    return {each: pence for each in entries if (pence := each.amount_pence - gone.get(each.pk, 0))}


def shares_of(receipt: Payment) -> dict[Retailer | None, int]:
    """The pence that each retailer has. What waits is under None."""
    shares: dict[Retailer | None, int] = {}
    for entry, pence in holders_of(receipt).items():
        shares[entry.retailer] = shares.get(entry.retailer, 0) + pence
    return shares


def movable_allocations(source: Payment | Invoice) -> QuerySet[Allocation]:
    """Those to invoices, except a credit note's to the invoice that it credits or voids."""
    if isinstance(source, Payment):
        return source.allocations.exclude(invoice=None)
    own = source.credits or source.voids
    return source.applications.exclude(invoice=None).exclude(
        invoice__in=Invoice.objects.versions_of(own) if own else []
    )


def settled_by(source: Payment | Invoice) -> dict[Invoice, int]:
    """What stands of its `movable_allocations`, by invoice."""
    totals = movable_allocations(source).values_list("invoice").annotate(pence=Sum("amount_pence")).exclude(pence=0)
    pence = dict(totals)
    return {invoice: pence[invoice.pk] for invoice in Invoice.objects.filter(pk__in=pence).order_by("id")}


def refunded_pence(entries: QuerySet[Payment]) -> int:
    allocations = Allocation.objects.filter(SPENT, payment__in=entries, invoice=None)
    return allocations.aggregate(pence=Sum("amount_pence", default=0))["pence"]


def shares_before(reversal: Payment) -> dict[Retailer | None, int]:
    """Who had the receipt when it was reversed. Money that was elsewhere came back by later transfers."""
    later = Payment.objects.filter(part_of=reversal.reverses_id, pk__gt=reversal.pk, amount_pence__lt=0)
    shares = Counter[Retailer | None]({reversal.retailer: -reversal.amount_pence})
    for transfer in later.select_related("retailer"):
        shares[transfer.retailer] -= transfer.amount_pence
        shares[reversal.retailer] += transfer.amount_pence
    return dict(+shares)
