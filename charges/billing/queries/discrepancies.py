"""Discrepancies as finance decides them: all of one retailer's for one job, item or month together."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Exists, OuterRef, Q

from charges.billing.models import ChargeBatch, Concession, Discrepancy, Invoice
from charges.billing.models.concessions import DiscrepancyQuerySet
from charges.billing.subjects import Subject
from charges.billing.subjects.groups import group_credits
from portal.accounts.models import Wholesaler

# What the discrepancies of one case have in common.
SHARED = ("wholesaler_id", "retailer_id", "source", "subject", "decision")


@dataclass(frozen=True)
class Case:
    """What was billed, its documents, and each of its discrepancies."""

    title: str
    invoices: Sequence[Invoice]
    discrepancies: Sequence[Discrepancy]

    @property
    def first(self) -> Discrepancy:
        return self.discrepancies[0]

    @property
    def amount_pence(self) -> int:
        return sum(each.amount_pence for each in self.discrepancies)


def first_of_each_case(discrepancies: DiscrepancyQuerySet) -> DiscrepancyQuerySet:
    earlier = Discrepancy.objects.filter(pk__lt=OuterRef("pk"), **{name: OuterRef(name) for name in SHARED})
    return discrepancies.filter(~Exists(earlier))


def count_undecided(wholesaler: Wholesaler) -> int:
    """In cases, as finance's list shows them."""
    return first_of_each_case(Discrepancy.objects.undecided().filter(wholesaler=wholesaler)).count()


def in_same_case(discrepancy: Discrepancy) -> list[Discrepancy]:
    alike = Discrepancy.objects.filter(**{name: getattr(discrepancy, name) for name in SHARED})
    return list(alike.select_related("wholesaler", "retailer", "explanation", "asked_by", "decided_by"))


def case_of(discrepancy: Discrepancy) -> Case:
    return Case(title_of(discrepancy), invoices_of(discrepancy), in_same_case(discrepancy))


def title_of(discrepancy: Discrepancy) -> str:
    batches = ChargeBatch.objects.about(discrepancy.source, discrepancy.subject)
    words = batches.order_by("pk").values_list("reference", "description").first() or [discrepancy.subject]
    return ": ".join(filter(None, words))


def invoices_of(discrepancy: Discrepancy) -> list[Invoice]:
    """The documents that billed its subject to its retailer, and the credit notes given on it, oldest first."""
    about = {"source": discrepancy.source, "subject": discrepancy.subject, **account_of(discrepancy)}
    billed, credited = ChargeBatch.objects.filter(**about), Concession.objects.filter(**about)
    which = Q(pk__in=billed.values("invoice")) | Q(pk__in=credited.values("request__credit_note"))
    return list(Invoice.objects.filter(which).order_by("pk"))


def account_of(discrepancy: Discrepancy) -> dict[str, int]:
    return {"wholesaler_id": discrepancy.wholesaler_id, "retailer_id": discrepancy.retailer_id}


def subject_of(row: Discrepancy) -> Subject:
    return Subject(row.wholesaler_id, row.retailer_id, row.source, row.subject, row.spid, row.starts_on)


def group_months() -> set[Subject]:
    """Each retailer's month that has a credit which names no supply point."""
    months = group_credits().values_list("wholesaler", "retailer", "source", "subject", "spid", "line__month")
    return set(map(Subject._make, months.order_by().distinct()))
