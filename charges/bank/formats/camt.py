"""ISO 20022's camt.053, in any of its versions."""

import io
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException, ElementTree
from django.conf import settings

from charges.bank.formats.records import CLOSING, OPENING, Record, balance, of_statement
from portal.files.limits import FileError, too_many_cells

MAX_DEPTH = 50
SIGNS = {"CRDT": "", "DBIT": "-"}


def records(content: bytes) -> Iterator[Record]:
    statements = _parse(content).findall(".//BkToCstmrStmt/Stmt")
    if not statements:
        raise FileError("The file is XML, but not a camt.053 statement. Ask the bank for its end-of-day statement.")
    for number, statement in enumerate(statements, start=1):
        # What is only pending is in no booked balance, and comes again when it is booked.
        booked = [each for each in statement.findall("Ntry") if _text(each, "Sts/Cd", "Sts") in ("BOOK", "")]
        rows = [
            *_balance(statement, OPENING, "OPBD", "PRCD"),
            *(record for entry in booked for record in _entry(entry)),
            *_balance(statement, CLOSING, "CLBD"),
        ]
        account = _text(statement, "Acct/Id/IBAN", "Acct/Id/Othr/Id")
        yield from of_statement(number, account, _text(statement, "Acct/Ccy"), rows)


def _parse(content: bytes) -> Element:
    """Without the namespace, which changes with each version."""
    depth = count = 0
    try:
        events = ElementTree.iterparse(io.BytesIO(content.lstrip()), ("start", "end"), forbid_dtd=True)
        for event, element in events:
            element.tag = element.tag.rpartition("}")[2]
            depth += 1 if event == "start" else -1
            count += event == "start"
            if depth > MAX_DEPTH:
                raise FileError(f"The XML is nested more than {MAX_DEPTH} deep, which no statement is.")
            if count > settings.SLUICE_MAX_FILE_CELLS:
                raise too_many_cells()
    except DefusedXmlException:
        raise FileError("The XML declares a document type or entities, which a bank's statement does not.") from None
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise FileError(f"The XML cannot be read ({error}). Download the statement again.") from None
    return events.root


def _balance(statement: Element, label: str, *codes: str) -> list[Record]:
    by_code = {_text(each, "Tp/CdOrPrtry/Cd"): each for each in statement.findall("Bal")}
    found = [by_code[code] for code in codes if code in by_code][:1]
    return [balance(label, _day(each, "Dt"), _amount(each)) | _currency(each) for each in found]


def _entry(entry: Element) -> Iterator[Record]:
    """A batch is one row for each of its payments, so that each payer gets their own. The balances check the sum."""
    parts = entry.findall("NtryDtls/TxDtls")
    if len(parts) > 1 and all(_amount_element(part) is not None for part in parts):
        for place, part in enumerate(parts, start=1):
            record = _record(entry, part, _amount(part, entry))
            own_id, batch_id = _text(part, "Refs/AcctSvcrRef"), record["transaction_id"]
            yield record | {"transaction_id": own_id or (batch_id and f"{batch_id}/{place}")} | _currency(part)
    elif len(parts) == 1:
        yield _record(entry, parts[0], _amount(entry))
    else:
        yield _record(entry, Element("TxDtls"), _amount(entry))


def _record(entry: Element, part: Element, amount: str) -> Record:
    party = "RltdPties/Cdtr" if amount.startswith("-") else "RltdPties/Dbtr"
    paths = ("RmtInf/Ustrd", "RmtInf/Strd/CdtrRefInf/Ref", "RmtInf/Strd/RfrdDocInf/Nb")
    quoted = " ".join(each.text or "" for path in paths for each in part.findall(path))
    return _currency(entry) | {
        "date": _day(entry, "BookgDt") or _day(entry, "ValDt"),
        "amount": amount,
        "reference": "" if quoted else _text(part, "Refs/EndToEndId"),
        "description": quoted or _text(part, "AddtlTxInf") or _text(entry, "AddtlNtryInf"),
        "payer": _text(part, f"{party}/Nm", f"{party}/Pty/Nm"),
        "transaction_id": _text(entry, "AcctSvcrRef") or _text(part, "Refs/AcctSvcrRef"),
        "type": _text(entry, "BkTxCd/Domn/Fmly/SubFmlyCd", "BkTxCd/Prtry/Cd"),
    }


def _amount(element: Element, entry: Element | None = None) -> str:
    mark = _text(element, "CdtDbtInd") or ("" if entry is None else _text(entry, "CdtDbtInd"))
    amount = _amount_element(element)
    if amount is None or not (figure := (amount.text or "").strip()) or mark not in SIGNS:
        raise FileError("An entry or a balance in the XML lacks its amount, or its mark of credit or debit.")
    # XML's point is always decimal, and it allows noughts after the pence.
    return SIGNS[mark] + (figure.rstrip("0") if "." in figure else figure)


def _amount_element(element: Element) -> Element | None:
    return next((each for path in ("Amt", "AmtDtls/TxAmt/Amt") for each in element.findall(path)), None)


def _currency(element: Element) -> Record:
    amount = _amount_element(element)
    return {} if amount is None else {"currency": amount.get("Ccy", "")}


def _day(element: Element, name: str) -> str:
    """A date may end with a time zone, which does not change it."""
    return _text(element, f"{name}/Dt")[:10] or _text(element, f"{name}/DtTm")


def _text(element: Element, *paths: str) -> str:
    """That of the first path which has any."""
    return next(filter(None, ((element.findtext(path) or "").strip() for path in paths)), "")
