from bisect import bisect_right
from collections import defaultdict
from datetime import datetime, timedelta
from importlib import import_module
from itertools import accumulate

from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F, Min, OuterRef, Q, Subquery, Sum
from django.utils import timezone

from portal.core.triggers import forbid, lift

BATCH_GUARD = import_module("charges.billing.migrations.0006_periods").GUARDS[:1]


def note_newest_documents(apps: Apps, _editor: BaseDatabaseSchemaEditor) -> None:
    """Gives each query and credit the newest document of its time. A query's credit takes the query's."""
    invoices, disputes, requests = (
        apps.get_model("billing", name).objects for name in ("Invoice", "Dispute", "CreditRequest")
    )
    issued = list(invoices.order_by("issued_at").values_list("issued_at", "pk"))
    times, newest = [at for at, _ in issued], [0, *accumulate((pk for _, pk in issued), max)]

    def newest_at(moment: datetime, invoice_id: int | None) -> int:
        return max(newest[bisect_right(times, moment)], invoice_id or 0)

    for rows, time in ((disputes, "raised_at"), (requests, "requested_at")):
        found = rows.filter(last_invoice_id=0).values_list("pk", time, "invoice")
        changed = [rows.model(pk=pk, last_invoice_id=newest_at(at, invoice)) for pk, at, invoice in found]
        rows.bulk_update(changed, ["last_invoice_id"], batch_size=200)
    of_query = Subquery(disputes.filter(pk=OuterRef("dispute")).values("last_invoice_id"))
    requests.exclude(dispute=None).update(last_invoice_id=of_query)


def mark_cancellations(apps: Apps, _editor: BaseDatabaseSchemaEditor) -> None:
    """A credit, other than a query's or a rebill's, that took all that was left of its invoice cancelled it."""
    lines, requests = (apps.get_model("billing", name).objects for name in ("InvoiceLine", "CreditRequest"))
    for request in requests.filter(dispute=None, rebills=None, concessions=None).exclude(amounts={}):
        notes = lines.filter(
            credits=OuterRef("pk"), invoice__lt=request.credit_note_id or request.last_invoice_id + 1
        ).order_by()
        credited = Subquery(notes.values("credits").annotate(pence=Sum("net_pence")).values("pence"))
        given_back = (
            Q(charge__batch__reversal__posted_at__lte=request.requested_at)
            | Q(charge__batch__reverses__invoice=request.invoice_id)
            | Q(charge__held_for__ends_on__lte=timezone.localdate(request.requested_at))
        )
        charged = lines.filter(invoice=request.invoice_id).annotate(credited=credited)
        gone = set(charged.filter(given_back).values_list("pk", flat=True))
        if all(
            request.amounts.get(str(pk), 0) == net + (back or 0) or pk in gone
            for pk, net, back in charged.values_list("pk", "net_pence", "credited").iterator(100)
        ):
            request.kind = "cancelled"
            if request.state == "pending":
                # No amounts means all that is left, and leaves out the waivers that the release listed.
                request.amounts = {}
            request.save(update_fields=["kind", "amounts"])


def link_corrections(apps: Apps, _editor: BaseDatabaseSchemaEditor) -> None:
    """Names what each reversal, rebill and offset corrects."""
    batches, invoices = (apps.get_model("billing", name).objects for name in ("ChargeBatch", "Invoice"))
    unlinked = batches.filter(corrects=None)
    unlinked.exclude(reverses=None).update(corrects=F("reverses"))
    same = batches.filter(source=OuterRef("source"), subject=OuterRef("subject"), retailer=OuterRef("retailer"))
    unlinked.filter(key__startswith="rebill:").update(corrects=Subquery(same.order_by("pk").values("pk")[:1]))
    for offset in unlinked.filter(source="credit-offset"):
        note = invoices.get(wholesaler=offset.wholesaler_id, number=offset.reference)
        first = batches.filter(invoice=note.credits_id, month=offset.month).earliest("pk")
        batches.filter(pk=offset.pk).update(corrects=first)


def link_later_postings(apps: Apps, _editor: BaseDatabaseSchemaEditor) -> None:
    """A tranche's later posting corrects the first that charged the retailer for any of the same supply points.

    Only the later postings' charges are read, and the rest are found by SPID.
    """
    batches, charges = (apps.get_model("billing", name).objects for name in ("ChargeBatch", "Charge"))
    earlier: dict[tuple[str, int], list[int]] = defaultdict(list)
    postings = batches.filter(source="supply", corrects=None).order_by("pk")
    for pk, key, retailer, month in list(postings.values_list("pk", "key", "retailer", "month")):
        if before := earlier[key.partition(":")[0], retailer]:
            spids = charges.filter(batch=pk).values("spid")
            same = charges.filter(batch__in=before, spid__in=spids, starts_on__range=(month, month + timedelta(30)))
            if first := same.aggregate(first=Min("batch"))["first"]:
                batches.filter(pk=pk).update(corrects=first)
        before.append(pk)


def leave_marker(apps: Apps, _editor: BaseDatabaseSchemaEditor) -> None:
    """The rest needs today's code, so `operations.upgrading` does it once every migration has run."""
    if apps.get_model("billing", "ChargeBatch").objects.exists():
        apps.get_model("billing", "UnfinishedUpgrade").objects.create()


class Migration(migrations.Migration):
    dependencies = [("billing", "0007_discrepancy_causes")]

    operations = [
        migrations.AddField(
            model_name="discrepancy",
            name="fixed_pence",
            field=models.BigIntegerField(
                default=0, help_text="The part that is held back whatever is due. The rest shrinks if the charge does."
            ),
        ),
        migrations.RunPython(note_newest_documents, migrations.RunPython.noop),
        migrations.RunPython(mark_cancellations, migrations.RunPython.noop),
        *lift(BATCH_GUARD),
        migrations.RunPython(link_corrections, migrations.RunPython.noop),
        migrations.RunPython(link_later_postings, migrations.RunPython.noop),
        *BATCH_GUARD,
        migrations.RunPython(leave_marker, migrations.RunPython.noop),
        forbid(
            "billing_chargebatch",
            "INSERT",
            "Nothing can be charged until the upgrade has finished. Run migrate again.",
            when="EXISTS (SELECT 1 FROM billing_unfinishedupgrade)",
            name="wait_for_upgrade",
        ),
    ]
