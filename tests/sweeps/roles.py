"""Reads roles.txt, the table of who may use each route."""

from pathlib import Path

from portal.accounts.roles import Role

GROUPS = {
    "retailers": {Role.RETAILER, Role.RETAILER_ADMIN},
    "everyone": set(Role) - {Role.TECHNICIAN},
    "public": set(Role),
    "operator": set(),  # A superuser, which no role makes anyone.
}


def read_table(text):
    """Maps each row, such as "billing:invoice" or "POST:invoice-credit", to the words above it."""
    table, who = {}, None
    for line in text.splitlines():
        if not (words := line.partition("#")[0].split()):
            continue
        if not line.startswith(" "):
            who = words
            continue
        for row in (words[0] + name for name in words[1:]):
            assert row not in table, f"{row} is in roles.txt twice"
            table[row] = who
    return table


TABLE = read_table(Path(__file__).with_suffix(".txt").read_text())


def allowed(row):
    """The roles that the table gives a row, in the order of `Role`."""
    assert row in TABLE, f"Say who may use {row} in tests/sweeps/roles.txt"
    roles = {role for word in TABLE[row] for role in (GROUPS[word] if word in GROUPS else [Role(word)])}
    return tuple(role for role in Role if role in roles)


def is_public(row):
    return TABLE.get(row) == ["public"]
