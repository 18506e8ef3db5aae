"""UBL 2.1, to the EN 16931 rules."""

import re
from decimal import Decimal
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from charges.billing.documents import wording
from charges.billing.documents.corrections import corrections_on
from charges.billing.documents.units import unit_code
from charges.billing.models import Invoice, InvoiceLine, VatTreatment
from charges.billing.vat import Sums
from portal.core.money import to_pounds

SCHEMAS = "urn:oasis:names:specification:ubl:schema:xsd:"
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
CURRENCY = {"currencyID": "GBP"}
VAT_SCHEME = {"TaxScheme": {"ID": "VAT"}}
# The standard forbids category O, outside the scope, on a document with any other category or a VAT number. So a
# deposit or interest goes as exempt, and its reason says what it really is.
CATEGORIES = {VatTreatment.STANDARD.value: "S", VatTreatment.ZERO.value: "Z", VatTreatment.OUTSIDE_SCOPE.value: "E"}
BANK_TRANSFER, INVOICE, CREDIT_NOTE = "30", "380", "381"

Tree = dict[str, object]


def render_ubl(document: Invoice) -> bytes:
    name = "CreditNote" if document.is_credit_note else "Invoice"
    namespaces = {
        "xmlns": f"{SCHEMAS}{name}-2",
        "xmlns:cac": f"{SCHEMAS}CommonAggregateComponents-2",
        "xmlns:cbc": f"{SCHEMAS}CommonBasicComponents-2",
    }
    root = Element(name, namespaces)
    _add(root, _heading(document) | _totals(document))
    for line in document.lines.select_related("explanation").iterator():
        _add(root, {f"{name}Line": _line(line, document)})
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True)


def _add(parent: Element, tree: Tree) -> None:
    """A dict is an aggregate, a list is repeated, a pair is text with attributes, and what is empty is left out."""
    for name, values in tree.items():
        for value in values if isinstance(values, list) else [values]:
            if isinstance(value, dict):
                _add(SubElement(parent, f"cac:{name}"), value)
            elif value is not None and value != "":
                text, attributes = value if isinstance(value, tuple) else (value, {})
                text = f"{text:f}" if isinstance(text, Decimal) else NOT_XML.sub(" ", str(text))
                SubElement(parent, f"cbc:{name}", attributes).text = text


def _money(pence: int, document: Invoice) -> tuple[Decimal, dict[str, str]]:
    return to_pounds(-pence if document.is_credit_note else pence), CURRENCY


def _heading(document: Invoice) -> Tree:
    if document.is_credit_note:
        typed: Tree = {"TaxPointDate": document.tax_point, "CreditNoteTypeCode": CREDIT_NOTE, "Note": _note(document)}
    else:
        typed = {
            "DueDate": document.due_on,
            "InvoiceTypeCode": INVOICE,
            "Note": _note(document),
            "TaxPointDate": document.tax_point,
        }
    return {
        "CustomizationID": "urn:cen.eu:en16931:2017",
        "ID": document.number,
        "IssueDate": document.issued_on,
        **typed,
        "DocumentCurrencyCode": CURRENCY["currencyID"],
        "BuyerReference": document.buyer["code"],
        "BillingReference": [
            {"InvoiceDocumentReference": {"ID": earlier.number, "IssueDate": earlier.issued_on}}
            for earlier in (document.replaces, *(each.invoice for each in corrections_on(document)))
            if earlier
        ],
        "AccountingSupplierParty": _party(document.seller),
        "AccountingCustomerParty": _party(document.buyer),
        "PaymentMeans": _payment_means(document),
        "PaymentTerms": {"Note": "Credited to your account."} if document.is_credit_note else None,
    }


def _note(document: Invoice) -> str:
    # The standard gives text between two # signs a meaning.
    words = [
        document.is_specimen and "Specimen.",
        f"{wording.subject_of(document)}.",
        *wording.background(document),
        document.reason,
    ]
    return " ".join(part for part in words if part).replace("#", "№")


def _party(party: dict[str, str]) -> Tree:
    street, *rest = wording.address_lines(party)[:-1] or [party["address"]]
    vat_number = party["vat_number"].replace(" ", "").upper()
    return {
        "Party": {
            "PostalAddress": {
                "StreetName": street,
                "AdditionalStreetName": ", ".join(rest[:-1]),
                "CityName": rest[-1:],
                "PostalZone": party["postcode"],
                "Country": {"IdentificationCode": "GB"},
            },
            "PartyTaxScheme": vat_number
            and {"CompanyID": vat_number if vat_number[0].isalpha() else f"GB{vat_number}", **VAT_SCHEME},
            "PartyLegalEntity": {"RegistrationName": party["name"]},
            "Contact": party["email"] and {"ElectronicMail": party["email"]},
        }
    }


def _payment_means(document: Invoice) -> Tree | None:
    seller = document.seller
    if document.is_credit_note or not seller["account_number"]:
        return None
    branch = seller["sort_code"] and {"ID": seller["sort_code"]}
    account = {
        "ID": seller["account_number"],
        "Name": seller["bank_account_name"],
        "FinancialInstitutionBranch": branch,
    }
    return {"PaymentMeansCode": BANK_TRANSFER, "PaymentID": document.number, "PayeeFinancialAccount": account}


def _totals(document: Invoice) -> Tree:
    net, gross = _money(document.net_pence, document), _money(document.gross_pence, document)
    # The standard wants a breakdown for every category that a line has, even one that comes to nothing.
    rates = dict.fromkeys(document.lines.order_by("vat").values_list("vat", "vat_percent").distinct(), Sums())
    rates |= {(each.vat, each.vat_percent): Sums(each.net_pence, each.vat_pence) for each in document.vat_totals.all()}
    subtotals = [
        {
            "TaxableAmount": _money(sums.net_pence, document),
            "TaxAmount": _money(sums.vat_pence, document),
            "TaxCategory": _category(vat, percent, with_reason=True),
        }
        for (vat, percent), sums in rates.items()
    ]
    return {
        "TaxTotal": {"TaxAmount": _money(document.vat_pence, document), "TaxSubtotal": subtotals},
        "LegalMonetaryTotal": {
            "LineExtensionAmount": net,
            "TaxExclusiveAmount": net,
            "TaxInclusiveAmount": gross,
            "PayableAmount": gross,
        },
    }


def _category(vat: str, percent: Decimal, *, with_reason: bool = False) -> Tree:
    reason = "Outside the scope of VAT" if with_reason and vat == VatTreatment.OUTSIDE_SCOPE else None
    return {"ID": CATEGORIES[vat], "Percent": percent, "TaxExemptionReason": reason, **VAT_SCHEME}


def _line(line: InvoiceLine, document: Invoice) -> Tree:
    explanation = line.explanation
    # A price may not be negative, so a payment to the retailer has a negative quantity instead.
    quantity = -line.quantity if document.is_credit_note != (line.unit_price < 0) else line.quantity
    unit = {"unitCode": unit_code(line.unit)}
    return {
        "ID": line.position,
        "Note": explanation.reason,
        "CreditedQuantity" if document.is_credit_note else "InvoicedQuantity": (quantity + 0, unit),
        "LineExtensionAmount": _money(line.net_pence, document),
        "InvoicePeriod": {"StartDate": line.starts_on, "EndDate": line.ends_on},
        "Item": {
            "Description": wording.particulars(line),
            "Name": explanation.description,
            "SellersItemIdentification": explanation.ref and {"ID": explanation.ref},
            "ClassifiedTaxCategory": _category(line.vat, line.vat_percent),
        },
        "Price": {"PriceAmount": (abs(line.unit_price), CURRENCY)},
    }
