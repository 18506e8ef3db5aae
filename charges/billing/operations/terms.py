"""What finance sets up: terms, number series, base rates, VAT rates and credit support."""

import re
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from charges.billing.ledger import locks
from charges.billing.models import (
    Account,
    AccountCodeChange,
    BaseRate,
    DocumentType,
    NumberSeries,
    StandardVatRate,
    Terms,
)
from charges.billing.operations.bank_account import BANK_FIELDS, change_bank_account, lock_terms
from charges.billing.operations.dating import accounting_date, refuse_closed
from charges.billing.operations.documents import lock_series
from charges.billing.operations.margins import change_margin
from charges.billing.queries.names import ACCOUNTS
from portal.accounts.audit import Change, field_changes, record
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.errors import RefusalError
from portal.core.money import format_pence
from portal.core.wording import long_date

NUMBER = re.compile(r"([A-Za-z0-9/_-]{0,29}[A-Za-z/_-])?([0-9]{1,15})")


@transaction.atomic
def change_terms(*, wholesaler: Wholesaler, changes: Mapping[str, object], actor: User | None, now: datetime) -> Terms:
    """Saves the changes. A new account code applies from today, and earlier entries keep the old one.

    So does a new `interest_margin`, unless `interest_margin_from` gives another day. A change of bank account waits
    for a second person.
    """
    day = accounting_date(wholesaler.pk, timezone.localdate(now))
    terms = lock_terms(wholesaler)
    AccountCodeChange.objects.bulk_create(
        AccountCodeChange(wholesaler=wholesaler, account=name, former_code=getattr(terms, name), accounted_on=day)
        for name in ACCOUNTS
        if name in changes and changes[name] != getattr(terms, name)
    )
    changed = change_margin(terms, changes, today=timezone.localdate(now))
    changed |= field_changes(terms, {name: value for name, value in changes.items() if name not in BANK_FIELDS})
    terms.save()
    if changed:
        record(
            "terms.changed", "Changed the billing terms", changes=changed, actor=actor, now=now, wholesaler=wholesaler
        )
    change_bank_account(terms, changes, actor=actor, now=now)
    return terms


@transaction.atomic
def continue_series(
    *, wholesaler: Wholesaler, document_type: str, next_number: str, actor: User | None, now: datetime
) -> NumberSeries:
    """Makes `next_number`, such as WH-004172, the next document's, and counts on from it."""
    if not (match := NUMBER.fullmatch(next_number.strip())):
        raise RefusalError(
            "Use letters, digits, hyphens or slashes, and end with the digits that count up.", field="next_number"
        )
    prefix, digits = match[1] or "", match[2]
    current = {each: lock_series(wholesaler, each) for each in DocumentType.values}
    if current[document_type].spell(current[document_type].next_number) == match[0]:
        return current[document_type]
    for other in NumberSeries.objects.filter(wholesaler=wholesaler, prefix__iexact=prefix):
        if other.is_current and other.type != document_type:
            raise RefusalError("Invoices and credit notes need different prefixes.", field="next_number")
        if other.next_number > max(other.first_number, int(digits)):
            raise RefusalError(
                f"Numbers up to {other.spell(other.next_number - 1)} have been used.", field="next_number"
            )
    NumberSeries.objects.filter(pk=current[document_type].pk).update(is_current=False)
    series = NumberSeries.objects.create(
        wholesaler=wholesaler,
        type=document_type,
        prefix=prefix,
        digits=len(digits),
        first_number=int(digits),
        next_number=int(digits),
    )
    changes = {f"next {series.get_type_display().lower()} number": Change(str(current[document_type]), str(series))}
    record("series.started", "Changed the numbering", changes=changes, actor=actor, now=now, wholesaler=wholesaler)
    return series


@transaction.atomic
def set_base_rate(
    *, wholesaler: Wholesaler, starts_on: date, percent: Decimal, actor: User | None, now: datetime
) -> BaseRate:
    rate = BaseRate.objects.filter(wholesaler=wholesaler, starts_on=starts_on).first()
    _audit_rate("base_rate.set", "base rate", wholesaler, starts_on, Change(rate and rate.percent, percent), actor, now)
    rate, _ = BaseRate.objects.update_or_create(
        wholesaler=wholesaler, starts_on=starts_on, defaults={"percent": percent}
    )
    return rate


@transaction.atomic
def remove_base_rate(*, rate: BaseRate, actor: User | None, now: datetime) -> None:
    _audit_rate(
        "base_rate.removed", "base rate", rate.wholesaler, rate.starts_on, Change(rate.percent, None), actor, now
    )
    rate.delete()


@transaction.atomic
def set_vat_rate(
    *, wholesaler: Wholesaler, starts_on: date, percent: Decimal, actor: User | None, now: datetime
) -> StandardVatRate:
    refuse_closed(wholesaler.pk, starts_on, "a rate of VAT", field="starts_on")
    rate = StandardVatRate.objects.filter(wholesaler=wholesaler, starts_on=starts_on).first()
    _audit_rate("vat_rate.set", "VAT rate", wholesaler, starts_on, Change(rate and rate.percent, percent), actor, now)
    rate, _ = StandardVatRate.objects.update_or_create(
        wholesaler=wholesaler, starts_on=starts_on, defaults={"percent": percent}
    )
    return rate


@transaction.atomic
def remove_vat_rate(*, rate: StandardVatRate, actor: User | None, now: datetime) -> None:
    if accounting_date(rate.wholesaler_id, rate.starts_on) != rate.starts_on:
        raise RefusalError(f"{rate.starts_on:%B %Y} is closed, so its rate of VAT stays. Add a later rate instead.")
    _audit_rate("vat_rate.removed", "VAT rate", rate.wholesaler, rate.starts_on, Change(rate.percent, None), actor, now)
    rate.delete()


def _audit_rate(
    action: str, name: str, wholesaler: Wholesaler, starts_on: date, percent: Change, actor: User | None, now: datetime
) -> None:
    summary = f"{'Removed' if percent.new is None else 'Set'} the {name} from {long_date(starts_on)}"
    record(action, summary, changes={"percent": percent}, wholesaler=wholesaler, actor=actor, now=now)


@transaction.atomic
def set_credit_support(
    *, wholesaler: Wholesaler, retailer: Retailer, amount_pence: int, note: str = "", actor: User | None, now: datetime
) -> Account:
    if amount_pence < 0:
        raise RefusalError("Credit support cannot be below zero.", field="amount")
    account = locks.lock_account(wholesaler.pk, retailer.pk)
    changes = {"amount": Change(format_pence(account.credit_support_pence), format_pence(amount_pence))}
    changes |= field_changes(account, {"credit_support_note": note})
    account.credit_support_pence = amount_pence
    account.save(update_fields=["credit_support_pence", "credit_support_note"])
    summary = f"Set the credit support of {account.retailer} to {format_pence(amount_pence)}"
    record("credit_support.set", summary, about=account, changes=changes, actor=actor, now=now)
    return account
