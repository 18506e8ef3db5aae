"""One made-up account's rows, as each bank exports them. Each function takes the opening balance and the rows."""

from datetime import date
from decimal import Decimal
from itertools import accumulate, groupby
from typing import NamedTuple

SORT_CODE, NUMBER = "01-02-03", "04050607"


class Move(NamedTuple):
    day: date
    pence: int
    payer: str
    reference: str
    id: str

    @property
    def words(self):
        return f"{self.payer} {self.reference}".strip()

    @property
    def amount(self):
        return pounds(self.pence)

    @property
    def size(self):
        return pounds(abs(self.pence))

    @property
    def out_and_in(self):
        return f"{self.size}," if self.pence < 0 else f",{self.size}"

    def either(self, credit, debit):
        return credit if self.pence > 0 else debit


def pounds(pence):
    return Decimal(pence).scaleb(-2)


def _with_balances(opening, moves):
    balances = list(accumulate((each.pence for each in moves), initial=opening))[1:]
    return list(zip(moves, map(pounds, balances), strict=True))


def _closing(opening, moves):
    return opening + sum(each.pence for each in moves)


def simple(opening, moves):
    return "date,amount,reference,payer\n" + "".join(f"{m.day},{m.amount},{m.reference},{m.payer}\n" for m in moves)


def lloyds(opening, moves):
    head = "Transaction Date,Transaction Type,Sort Code,Account Number,Transaction Description,Debit Amount,"
    return f"{head}Credit Amount,Balance,\n" + "".join(
        f"{m.day:%d/%m/%Y},{m.either('FPI', 'FPO')},'{SORT_CODE},{NUMBER},{m.words},{m.out_and_in},{balance}\n"
        for m, balance in reversed(_with_balances(opening, moves))
    )


def lloyds_commercial(opening, moves):
    return (
        "Post Date,Account Number,Account Name,Type,Amount,Customer Reference,Transaction Detail,Balance\n"
        + "".join(
            f"{m.day:%d-%b-%y},010203-{NUMBER},MAIN,BGC,{m.amount},{m.reference},{m.payer},{balance}\n"
            for m, balance in _with_balances(opening, moves)
        )
    )


def natwest(opening, moves):
    return "\nDate, Type, Description, Value, Balance, Account Name, Account Number\n\n" + "".join(
        f'{m.day:%d %b %Y},BAC,"\'{m.payer} , {m.reference}",{m.amount},{balance},"\'MAIN","\'010203-{NUMBER}",\n'
        for m, balance in _with_balances(opening, moves)
    )


def unheaded_bankline(opening, moves):
    return "".join(
        f"010203,{NUMBER},MAIN,WATER,GBP,BUSINESS,TESTGB2L,A BANK,CITY,{m.day:%d/%m/%y},{m.payer},{m.reference},,,,BAC,"
        f"{m.out_and_in}\n"
        for m in moves
    )


def bankline(opening, moves):
    head = "Sort Code,Account Number,Account Alias,Account Short Name,Currency,Account Type,BIC,Bank Name,Branch Name"
    narratives = ",".join(f"Narrative #{number}" for number in range(1, 6))
    return f"{head},Date,{narratives},Type,Debit,Credit\n{unheaded_bankline(opening, moves)}"


def barclays(opening, moves):
    return "Number,Date,Account,Amount,Subcategory,Memo\n" + "".join(
        f"0,{m.day:%d/%m/%Y},{SORT_CODE} {NUMBER},{m.amount},FT,{m.payer},   \t{m.reference}\n" for m in reversed(moves)
    )


def hsbc(opening, moves):
    return "\ufeff" + "".join(f'{m.day:%d/%m/%Y},{m.words},"{m.amount:,}"\n' for m in moves)


def unheaded_hsbcnet(opening, moves):
    return "".join(f"010203{NUMBER},{m.day:%d/%m/%Y},GBP,{m.amount},{m.words},TFR\n" for m in moves)


def hsbcnet(opening, moves):
    head = "Account number,Currency,Bank reference,Additional narrative,Customer reference,TRN type,Value date"
    return f"{head},Debit amount,Credit amount,Balance,Post date\n" + "".join(
        f"010203{NUMBER},GBP,{m.id},{m.payer},{m.reference or 'NONREF'},TFR,01/01/2022,"
        f"{m.either(f',{m.amount}', f'{m.amount},')},{balance},{m.day:%d/%m/%Y}\n"
        for m, balance in reversed(_with_balances(opening, moves))
    )


def starling(opening, moves):
    head = "Date,Counter Party,Reference,Type,Amount (GBP),Balance (GBP)"
    return f"{head}\n{moves[0].day:%d/%m/%Y},Opening Balance,,,0.00,{pounds(opening)}\n" + "".join(
        f"{m.day:%d/%m/%Y},{m.payer.title()},{m.reference},FASTER PAYMENT,{m.amount},{balance}\n"
        for m, balance in _with_balances(opening, moves)
    )


def marked(opening, moves):
    rows = "".join(f"{m.day:%d/%m/%Y},{m.words},{m.size},{m.either('CR', 'DR')}\n" for m in moves)
    first, last = (
        f",Balance brought forward,{pounds(opening)},CR",
        f",Closing balance,{pounds(_closing(opening, moves))},CR",
    )
    return f"Date,Narrative,Amount,Debit/Credit\n{first}\n{rows}{last}\n"


def camt(opening, moves):
    def balance(code, pence, day):
        return (
            f'<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp><Amt Ccy="GBP">{pounds(pence)}</Amt>'
            f"<CdtDbtInd>CRDT</CdtDbtInd><Dt><Dt>{day}</Dt></Dt></Bal>"
        )

    entries = "".join(
        f'<Ntry><Amt Ccy="GBP">{m.size}</Amt><CdtDbtInd>{m.either("CRDT", "DBIT")}</CdtDbtInd><Sts><Cd>BOOK</Cd></Sts>'
        f"<BookgDt><Dt>{m.day}</Dt></BookgDt><AcctSvcrRef>{m.id}</AcctSvcrRef><NtryDtls><TxDtls><RltdPties>"
        f"<{m.either('Dbtr', 'Cdtr')}><Pty><Nm>{m.payer}</Nm></Pty></{m.either('Dbtr', 'Cdtr')}></RltdPties>"
        f"<RmtInf><Ustrd>{m.reference}</Ustrd></RmtInf></TxDtls></NtryDtls></Ntry>"
        for m in moves
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?><Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08">'
        f"<BkToCstmrStmt><Stmt><Acct><Id><IBAN>GB00TEST010203{NUMBER}</IBAN></Id></Acct>"
        f"{balance('OPBD', opening, moves[0].day)}{balance('CLBD', _closing(opening, moves), moves[-1].day)}"
        f"{entries}</Stmt></BkToCstmrStmt></Document>"
    )


def bai2(opening, moves):
    """A group for each day."""
    lines, totals = ["01,BANK,WATER,220801,0600,1,,,2/"], []
    for day, group in groupby(moves, key=lambda each: each.day):
        some = list(group)
        closing = _closing(opening, some)
        totals.append(opening + closing + sum(abs(m.pence) for m in some))
        lines += [
            f"02,WATER,BANK,1,{day:%y%m%d},2400,GBP,/",
            f"03,{NUMBER} 010203,GBP,010,{opening},,,015,{closing},,/",
            *(f"16,{m.either(399, 699)},{abs(m.pence)},,{m.id},,{m.words}" for m in some),
            f"49,{totals[-1]},{len(some) + 2}/",
            f"98,{totals[-1]},1,{len(some) + 4}/",
        ]
        opening = closing
    return "\n".join([*lines, f"99,{sum(totals)},{len(totals)},{len(lines) + 1}/"])


def mt940(opening, moves):
    def figure(pence):
        return str(pounds(abs(pence))).replace(".", ",")

    entries = "".join(
        f":61:{m.day:%y%m%d%m%d}{m.either('C', 'D')}{figure(m.pence)}NTRFNONREF//{m.id}\r\n:86:{m.words}\r\n"
        for m in moves
    )
    return (
        f"{{1:F01TESTGB2LAXXX}}{{4:\r\n:20:STATEMENT\r\n:25:010203{NUMBER}\r\n:28C:1/1\r\n"
        f":60F:C{moves[0].day:%y%m%d}GBP{figure(opening)}\r\n{entries}"
        f":62F:C{moves[-1].day:%y%m%d}GBP{figure(_closing(opening, moves))}\r\n:86:THANK YOU\r\n-}}\r\n"
    )


WITH_BALANCES = [lloyds, lloyds_commercial, natwest, hsbcnet, starling, marked, camt, bai2, mt940]
LAYOUTS = [*WITH_BALANCES, simple, bankline, unheaded_bankline, barclays, hsbc, unheaded_hsbcnet]
