"""Charges that finance raises by hand."""

from datetime import date, datetime
from uuid import uuid4

from django.db import transaction
from django.utils import timezone

from charges.billing.ledger import correct_charges, locks, manual_line, post_charges
from charges.billing.models import ManualCharge, VatTreatment
from charges.billing.models.manual_charges import MANUAL
from charges.billing.operations.dating import refuse_closed
from charges.billing.subjects import Subject
from charges.engine import Vat
from portal.accounts.audit import record
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.errors import ConflictError, RefusalError, required_text
from portal.core.money import format_pence, to_pounds


@transaction.atomic
def raise_manual_charge(
    *,
    wholesaler: Wholesaler,
    retailer: Retailer,
    description: str,
    net_pence: int,
    vat: str = VatTreatment.STANDARD,
    supplied_on: date,
    reason: str,
    spid: str = "",
    their_reference: str = "",
    key: str = "",
    actor: User | None,
    now: datetime,
) -> ManualCharge:
    """Puts a charge on the retailer's next non-primary invoice."""
    description = required_text(description, "Say what the charge is for.", field="description")
    reason = required_text(reason, "Say why it is charged.", field="reason")
    if net_pence <= 0:
        raise RefusalError("Give an amount above zero. To give money back, credit the invoice.", field="net_pence")
    if supplied_on > timezone.localdate(now):
        raise RefusalError("The date cannot be in the future.", field="supplied_on")
    locks.lock_account(wholesaler.pk, retailer.pk)
    if key and (earlier := ManualCharge.objects.filter(wholesaler=wholesaler, key=key).first()):
        return earlier
    refuse_closed(wholesaler.pk, supplied_on, format_pence(net_pence), field="supplied_on")
    charge = ManualCharge.objects.create(
        wholesaler=wholesaler,
        retailer=retailer,
        key=key or uuid4().hex,
        description=description,
        net_pence=net_pence,
        vat=vat,
        supplied_on=supplied_on,
        spid=spid,
        their_reference=their_reference,
        reason=reason,
        raised_at=now,
        raised_by=actor,
    )
    charge.batch = post_charges(
        source=MANUAL,
        key=charge.reference,
        subject=charge.reference,
        wholesaler=wholesaler,
        retailer=retailer,
        description=description,
        day=supplied_on,
        lines=[manual_line(description=description, amount=to_pounds(net_pence), reason=reason, vat=Vat(vat))],
        service=MANUAL,
        spid=spid,
        their_reference=their_reference,
        actor=actor,
        now=now,
    )
    charge.save(update_fields=["batch"])
    summary = f"Raised {charge.reference} for {format_pence(net_pence)} to {retailer}: {reason}"
    record("manual_charge.raised", summary, about=charge, actor=actor, now=now)
    return charge


@transaction.atomic
def withdraw_manual_charge(*, charge: ManualCharge, reason: str, actor: User | None, now: datetime) -> ManualCharge:
    """Makes nothing due for a charge that has not been invoiced. It then appears on no document."""
    reason = required_text(reason, "Say why the charge is withdrawn.", field="reason")
    locks.lock_account(charge.wholesaler_id, charge.retailer_id)
    charge = ManualCharge.objects.get(pk=charge.pk)
    if charge.withdrawn_at:
        raise ConflictError(f"{charge.reference} has already been withdrawn.")
    if invoice := charge.invoice:
        raise ConflictError(f"{charge.reference} is on {invoice.number}. Credit its line there instead.")
    subject = Subject(charge.wholesaler_id, charge.retailer_id, MANUAL, charge.reference)
    correct_charges(subject=subject, due=[], actor=actor, now=now)
    charge.withdrawal, charge.withdrawn_at, charge.withdrawn_by = reason, now, actor
    charge.save(update_fields=["withdrawal", "withdrawn_at", "withdrawn_by"])
    record("manual_charge.withdrawn", f"Withdrew {charge.reference}: {reason}", about=charge, actor=actor, now=now)
    return charge
