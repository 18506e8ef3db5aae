from collections.abc import Collection

from django.db import connection

from charges.billing.models import Account


def lock_account(wholesaler_id: int, retailer_id: int) -> Account:
    """Locks the account's row until the transaction ends, making the account if it is new.

    Whatever corrects, credits, invoices or pays takes this first. SQLite, with one writer at a time, does not need it.
    """
    accounts = Account.objects.select_for_update(no_key=True)
    return accounts.get_or_create(wholesaler_id=wholesaler_id, retailer_id=retailer_id)[0]


def lock_accounts(wholesaler_id: int, retailer_ids: Collection[int]) -> None:
    """Locks several in the order of their retailers: in one query, unless any is new."""
    accounts = Account.objects.filter(wholesaler=wholesaler_id, retailer__in=retailer_ids)
    if accounts.count() == len(retailer_ids):
        list(accounts.select_for_update(no_key=True).order_by("retailer_id").values_list("pk"))
    else:
        for retailer_id in sorted(retailer_ids):
            lock_account(wholesaler_id, retailer_id)


def lock_periods(wholesaler_id: int, *, to_close: bool = False) -> None:
    """Until the transaction ends, keeps months from closing; or, `to_close` one, keeps every entry waiting.

    The triggers that guard closed months take the same lock.
    """
    if connection.vendor == "postgresql":
        function = "pg_advisory_xact_lock" if to_close else "pg_advisory_xact_lock_shared"
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}(hashtext('periods'), %s::int)", [wholesaler_id])


def lock_cash(wholesaler_id: int) -> None:
    """Keeps out whatever else could record the same money, until the transaction ends. Take it before an account."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(hashtext('cash'), %s::int)", [wholesaler_id])
