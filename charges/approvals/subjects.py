"""The names of the things that approvals are about."""

BANK_ACCOUNT = "bank-account"


def invoice(first_version_id: int) -> str:
    return f"invoice:{first_version_id}"


def account(account_id: int) -> str:
    return f"account:{account_id}"


def supply_point(spid: str) -> str:
    return f"spid:{spid}"


def charged(source: str, subject: str) -> str:
    """A job or a recurring item, as its batches name it."""
    return f"{source}:{subject}"


def one_point_on(invoice_id: int) -> str:
    """A fall for one supply point. Such falls do not add up with each other, as an invoice has thousands."""
    return f"one-point-on:{invoice_id}"


def any_point_on(invoice_id: int) -> str:
    """A credit or write-off that names no supply point, and so may be for any."""
    return f"any-point-on:{invoice_id}"
