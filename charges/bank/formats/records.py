"""What the readers of camt.053, BAI2 and MT940 give: a record for each balance and entry, oldest first."""

# A cell's text, by the name of its column.
Record = dict[str, str]

OPENING, CLOSING = "Opening balance", "Closing balance"


def balance(label: str, day: object, amount: object) -> Record:
    return {"date": str(day), "description": label, "balance": str(amount)}


def of_statement(number: int, account: str, currency: str, records: list[Record]) -> list[Record]:
    """Marks the records of one of a file's statements. A record's own currency stands."""
    shared = {"statement": str(number), "account_number": account}
    return [each | shared | {"currency": each.get("currency") or currency} for each in records]
