"""The bank account that invoices show. Changing it redirects money, so it takes two people, and retailers are told."""

from collections.abc import Mapping
from datetime import datetime

from django.urls import reverse

from charges.approvals import subjects
from charges.approvals.models import Approval, ApprovalKind
from charges.approvals.operations import authorise
from charges.billing.models import Account, Terms
from portal.accounts.audit import field_changes, record
from portal.accounts.models import User, Wholesaler
from portal.accounts.roles import Role
from portal.jobs.operations import publish_event, send_email

BANK_FIELDS = ("bank_account_name", "sort_code", "account_number")


def lock_terms(wholesaler: Wholesaler) -> Terms:
    return Terms.objects.select_for_update(no_key=True).get_or_create(wholesaler=wholesaler)[0]


def change_bank_account(terms: Terms, changes: Mapping[str, object], *, actor: User | None, now: datetime) -> None:
    """Takes the bank's fields among `changes`. The first account goes in at once, if nothing has been invoiced."""
    old = {name: getattr(terms, name) for name in BANK_FIELDS}
    new = {name: changes.get(name, old[name]) for name in BANK_FIELDS}
    if new == old:
        return
    approval = Approval(
        wholesaler=terms.wholesaler,
        kind=ApprovalKind.BANK_ACCOUNT,
        key=subjects.BANK_ACCOUNT,
        details=new,
        summary=f"Changing the bank account from {_in_words(old)} to {_in_words(new)}",
        url=reverse("billing:settings"),
    )
    is_first = not (terms.account_number or terms.wholesaler.invoices.exists())
    if actor is None or is_first or authorise(approval, subjects=[approval.key], revises=True, actor=actor, now=now):
        save_bank_account(terms, new, actor=actor, now=now)


def save_bank_account(terms: Terms, new: Mapping[str, object], *, actor: User | None, now: datetime) -> None:
    """For locked terms, and a change that has passed the second-person rule."""
    wholesaler, former = terms.wholesaler, terms.account_number
    changes = field_changes(terms, new)
    terms.save()
    record("terms.changed", "Changed the bank account", changes=changes, wholesaler=wholesaler, actor=actor, now=now)
    if not (former or wholesaler.invoices.exists()):
        return
    for account in Account.objects.filter(wholesaler=wholesaler).select_related("retailer"):
        admins = User.objects.with_role(Role.RETAILER_ADMIN).filter(retailer=account.retailer)
        send_email(
            to=[account.retailer.email, *admins.values_list("email", flat=True)],
            subject=f"{wholesaler} has changed its bank account",
            template="billing/email/bank_account.txt",
            context={"account": account, "terms": terms, "former": former},
            wholesaler=wholesaler,
        )
        data = {"wholesaler": wholesaler.code, **new}
        publish_event(retailer=account.retailer, event="bank_account.changed", data=data, now=now)


def _in_words(account: Mapping[str, object]) -> str:
    return " ".join(str(account[name]) for name in BANK_FIELDS if account[name]) or "none"
