from charges.billing.models import Account


def lock_account(wholesaler_id: int, retailer_id: int) -> Account:
    """Locks the account's row until the transaction ends, making the account if it is new.

    Whatever corrects, credits, invoices or pays takes this first. SQLite, with one writer at a time, does not need it.
    """
    accounts = Account.objects.select_for_update(no_key=True)
    return accounts.get_or_create(wholesaler_id=wholesaler_id, retailer_id=retailer_id)[0]
