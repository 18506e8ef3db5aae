from portal.accounts.forms import PartyForm
from portal.accounts.models import Retailer, Wholesaler
from portal.accounts.operations.parties import DETAILS, save_party
from portal.accounts.roles import Role
from portal.core.readers import Choice
from portal.files.registry import Importer, register, without_repeats
from portal.files.rows import Column, Row

MODELS: dict[str, type[Wholesaler | Retailer]] = {"wholesaler": Wholesaler, "retailer": Retailer, "appointee": Retailer}


@register
class Parties(Importer):
    kind = "parties"
    title = "Wholesalers and retailers"
    description = "Names, addresses and VAT numbers, as they are to appear on invoices."
    roles = (Role.ADMIN,)
    columns = (
        Column(
            "kind",
            Choice(list(MODELS)),
            "An appointee buys a bulk supply, and has an account as a retailer does.",
            required=True,
        ),
        *(Column.of(PartyForm, name) for name in ("code", *DETAILS)),
    )

    def check(self, rows: list[Row]) -> None:
        for row in without_repeats(rows, lambda row: (MODELS[row["kind"]], row["code"]), "code"):
            is_wholesaler = row["kind"] == "wholesaler"
            party = (self.wholesalers if is_wholesaler else self.retailers).get(row["code"])
            row.unchanged = bool(party) and all(getattr(party, name) == value for name, value in _details(row).items())
            row.found = party or MODELS[row["kind"]](code=row["code"])
            if row["kind"] == "appointee" and not row.found.is_appointee:
                row.found.is_appointee = not party
                if party:
                    row.error("kind", f"{party} is a retailer. Give the appointee a code of its own.")
            row.note = f"{'Updates' if party else 'Adds'} the {row['kind']}"
            if self.actor and is_wholesaler and not party:
                row.error("code", "You can change only your own wholesaler.")
            if self.actor and party and not is_wholesaler and not row.unchanged:
                row.error("code", "Every wholesaler shares this retailer's details. Ask the operator to change them.")
            if is_wholesaler and not row["vat_number"] and not (party and party.vat_number):
                row.warn("vat_number", "A wholesaler needs a VAT number before it issues invoices.")

    def save(self, rows: list[Row]) -> None:
        for row in rows:
            save_party(party=row.found, details=_details(row), actor=self.actor, now=self.now)


def _details(row: Row) -> dict[str, str]:
    return {name: row[name] for name in DETAILS if row[name] is not None}
