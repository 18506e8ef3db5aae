"""What waits for finance to decide. None of it is a fault."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from django.db.models import Count, F, Sum

from charges.billing.checking import Note, Scope
from charges.billing.models import ChargeBatch, Discrepancy, DraftHold
from charges.billing.models.ledger import BATCH_NET
from charges.tariffs.models import Repricing
from charges.tariffs.queries.impact import overtaken_from
from portal.core.months import month_of
from portal.core.wording import count_of


def undecided_discrepancies(scope: Scope) -> Iterator[Note]:
    for each in Discrepancy.objects.undecided().filter(scope.where(day=None)).iterator():
        if each.starts_on is None or scope.has_month(month_of(each.starts_on)):
            why = f"finance has to decide whether to put this right. {each.cause}"
            yield Note(f"{each.spid} {each.subject}".strip(), why.strip(), each.amount_pence)


def undecided_corrections(scope: Scope) -> Iterator[Note]:
    corrections = Repricing.objects.filter(
        scope.where(day=None, wholesaler="tariff_year__wholesaler"), for_finance=True
    )
    for correction in corrections.filter(decision="").select_related("tariff_year").order_by("id"):
        items = correction.items.filter(replace(scope, wholesaler_id=None).where(day="day"))
        items = items.filter(day__lt=overtaken_from(correction) or date.max)
        found = items.aggregate(count=Count("pk"), pence=Sum(F("new_pence") - F("old_pence")))
        if found["count"]:
            why = f"finance has not chosen whether to rebill {count_of(found['count'], 'charge')}."
            yield Note(f"The correction {correction.tariff_year}", why, found["pence"])


def held_drafts(scope: Scope) -> Iterator[Note]:
    for hold in DraftHold.objects.filter(scope.where(day=None)).select_related("retailer"):
        account = {"wholesaler": hold.wholesaler_id, "retailer": hold.retailer_id, "kind": hold.kind}
        batches = ChargeBatch.objects.unbilled().filter(scope.where(), **account)
        if (pence := batches.aggregate(pence=Sum(BATCH_NET))["pence"]) is not None:
            yield Note(f"The {hold.kind} draft for {hold.retailer}", f"it is held. {hold.reason}", pence)
