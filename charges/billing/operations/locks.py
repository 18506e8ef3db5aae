"""Billing's two locks. Take the account's first. On SQLite, which has one writer at a time, they are not needed."""

from charges.billing.models import Account, NumberSeries
from charges.billing.queries.numbering import default_prefix
from portal.accounts.models import Wholesaler


def lock_account(wholesaler_id: int, retailer_id: int) -> Account:
    """Locks the account's row until the transaction ends, making the account if it is new."""
    accounts = Account.objects.select_for_update(no_key=True)
    return accounts.get_or_create(wholesaler_id=wholesaler_id, retailer_id=retailer_id)[0]


def lock_series(wholesaler: Wholesaler, document_type: str) -> NumberSeries:
    """Locks the counter until commit, so that an issue that fails gives its number back."""
    series = NumberSeries.objects.select_for_update(no_key=True)
    defaults = {"prefix": default_prefix(wholesaler, document_type)}
    return series.get_or_create(wholesaler=wholesaler, type=document_type, is_current=True, defaults=defaults)[0]
