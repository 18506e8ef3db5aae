"""Gives an approval to each credit and adjustment that was waiting, or that went through with no second person."""

from decimal import Decimal

from django.apps.registry import Apps
from django.conf import settings
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F, Q

from portal.core.money import format_pence


def add(apps: Apps, subjects: list[str], *, is_pending: bool, **fields: object) -> None:
    state = "pending" if is_pending else "within_limit"
    approval = apps.get_model("approvals", "Approval").objects.create(state=state, **fields)
    for name in subjects:
        approval.subjects.create(name=name)


def add_credits(apps: Apps, _editor: BaseDatabaseSchemaEditor) -> None:
    unapproved = Q(state="pending") | Q(state="given", approved_by=None, gross_pence__gt=0)
    credits = apps.get_model("billing", "CreditRequest").objects.filter(unapproved)
    for each in credits.select_related("retailer", "invoice", "rebills").order_by("pk").iterator():
        subjects = [f"invoice:{each.invoice.original_id or each.invoice_id}"] if each.invoice else []
        add(
            apps,
            subjects + ([f"{each.rebills.source}:{each.rebills.subject}"] if each.rebills else []),
            is_pending=each.state == "pending",
            wholesaler_id=each.wholesaler_id,
            retailer_id=each.retailer_id,
            kind="credit",
            key=str(each.pk),
            summary=f"A credit of {format_pence(each.gross_pence)} to {each.retailer.name}",
            reason=each.reason,
            url=f"/invoices/credits/{each.pk}/",
            effect_pence=each.gross_pence,
            requested_at=each.requested_at,
            requested_by_id=each.requested_by_id,
        )


def add_adjustments(apps: Apps, _editor: BaseDatabaseSchemaEditor) -> None:
    by_themselves = Q(decided_by=F("proposed_by")) | Q(decided_by=None)
    unapproved = Q(status="proposed") | Q(by_themselves, status="approved")
    adjustments = apps.get_model("workorders", "Adjustment").objects.filter(unapproved)
    for each in adjustments.select_related("order").order_by("pk").iterator():
        order = each.order
        add(
            apps,
            [f"work-order:{order.reference}"],
            is_pending=each.status == "proposed",
            wholesaler_id=order.wholesaler_id,
            retailer_id=order.retailer_id,
            kind="adjustment",
            key=str(each.pk),
            summary=f"{each.get_kind_display()} of {format_pence(each.amount_pence)}, before VAT, on {order.reference}",
            reason=each.reason,
            url=f"/requests/{order.reference}/",
            effect_pence=round(each.amount_pence * (1 + Decimal(settings.SLUICE_VAT_PERCENT) / 100)),
            requested_at=each.proposed_at,
            requested_by_id=each.proposed_by_id,
        )


class Migration(migrations.Migration):
    dependencies = [
        ("approvals", "0001_initial"),
        ("billing", "0008_released_credits"),
        ("workorders", "0003_job_charged_by_a_field_file"),
    ]

    operations = [
        migrations.RunPython(add_credits, migrations.RunPython.noop),
        migrations.RunPython(add_adjustments, migrations.RunPython.noop),
    ]
