"""Histories that go through Sluice's own operations and its database."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import NamedTuple

from django.db.models import Sum

from charges import engine
from charges.billing import operations as billing
from charges.billing.books import check_books
from charges.billing.ledger.corrections import correct_groups_job
from charges.billing.models import Account, ChargeBatch, Dispute, Invoice, InvoiceLine
from charges.billing.models.ledger import BATCH_NET
from charges.billing.queries.concessions import Part
from charges.billing.queries.credits import creditable, creditable_pence
from charges.billing.queries.journal import journal
from charges.billing.queries.lines import charges_of
from charges.billing.queries.periods import next_to_close
from charges.billing.queries.reports import revenue, vat_summary
from charges.billing.queries.statements import statement_of
from charges.supply import operations as supply
from charges.supply.models import ReadStatus
from charges.supply.operations.recharging import recharge_job
from charges.tariffs import operations as tariffs
from charges.tariffs.models import Decision, Repricing
from charges.tariffs.operations.rebilling import rebill
from charges.tariffs.operations.repricing import reprice
from charges.tariffs.queries import document_of, tariff_in_force
from portal.accounts.models import Retailer, Wholesaler
from portal.core.errors import RefusalError
from portal.core.money import to_pence, to_pounds
from portal.core.months import last_day, month_of
from tests.fixtures.billing import JULY, JUNE, at
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import make_party
from tests.fixtures.requests import accepted, complete
from tests.fixtures.supply import make_supply_point, read_meter
from tests.fixtures.tariffs import LOADED_AT, with_amounts
from tests.model import model
from tests.model.histories import History
from workorders import operations as desk
from workorders.models import WorkOrder

TARIFF = engine.read_yaml(Path(__file__).with_name("tariff.yaml").read_bytes())
PRICES = {"shallow": "80", "deep": "125.50", "test": "30.25", "standing": "1", "low": "1.2345", "high": "0.9957"}
CHARGES = {"shallow": "survey", "deep": "survey", "low": "volume", "high": "volume", "": "waiver"}
MONTHS = (JUNE, JULY)
DAYS = model.days(JUNE, date(2022, 8, 1))
READS = {date(2022, 5, 20): 1000, date(2022, 6, 18): 1130, date(2022, 7, 9): 1200, date(2022, 8, 1): 1320}


class World:
    """What every history starts from: two retailers, and three metered supply points."""

    def __init__(self):
        self.wholesaler = make_party(Wholesaler, "tiny", "Tiny Water (specimen)")
        self.retailers = {code: make_party(Retailer, code, f"{code} (specimen)") for code in ("brook", "weir")}
        self.year = tariffs.publish_document(document=TARIFF, summary="Loaded", now=LOADED_AT)
        self.holders = {}
        for code in ("brook", "brook", "weir"):
            point = make_supply_point(self.wholesaler, self.retailers[code], {"metered-water": {"band": "low"}})
            read_meter(point, READS)
            self.holders[point] = code


class Target(NamedTuple):
    """What a credit or query is raised on. With no SPID, a primary line's `charges` are a group."""

    line: InvoiceLine
    spid: str
    charges: frozenset
    pence: int

    @property
    def is_group(self):
        return self.line.invoice.kind == "primary" and not self.spid

    def __str__(self):
        about = ", ".join(sorted(in_words(charge) for charge in self.charges))
        return f"{self.pence}p on {self.line.invoice.number}, {'the group of ' * self.is_group}{about}"


def in_words(key):
    if isinstance(key, frozenset):
        return f"({', '.join(sorted(map(in_words, key)))})"
    return " ".join(map(str, (*key[0], key[1])))


class DatabaseHistory(History):
    OPENING = ("run", "job", "invoice")
    CORRECTION_DAYS = (TARIFF.starts, *MONTHS, date(2022, 8, 1), date(2022, 8, 20))
    WEIGHTS = {
        "run": 2,
        "read": 1,
        "correct_read": 4,
        "switch": 2,
        "change_band": 1,
        "correct_tariff": 1,
        "decide": 3,
        "job": 1,
        "correct_job": 3,
        "reopen": 1,
        "complete_again": 3,
        "waive": 1,
        "invoice": 4,
        "credit": 3,
        "credit_group": 2,
        "cancel": 1,
        "query": 2,
        "uphold": 3,
        "reissue": 1,
        "close": 1,
    }

    def __init__(self, world):
        super().__init__()
        self.wholesaler, self.retailers, self.year = world.wholesaler, world.retailers, world.year
        self.points = {point.spid: point for point in world.holders}
        self.now = at(2022, 8, 2)
        self.model = model.Market({ref: Decimal(price) for ref, price in PRICES.items()})
        for point, code in world.holders.items():
            self.model.retailer[point.spid] = dict.fromkeys(DAYS, code)
            self.model.band[point.spid] = dict.fromkeys(DAYS, "low")
            self.model.reads[point.spid] = dict(READS)
        # By the id of the first document that carried it, the model's invoice.
        self.invoices, self.standing = {}, []
        self.orders, self.reopened, self.queries, self.closed, self.undecided = {}, [], [], {}, None

    @property
    def act(self):
        return {"actor": None, "now": self.now}

    def compare(self):
        documents = Invoice.objects.values_list("retailer__code", "kind").annotate(Sum("net_pence")).order_by()
        drafts = (
            ChargeBatch.objects.filter(invoice=None).values_list("retailer__code", "kind").annotate(n=Sum(BATCH_NET))
        )
        billed, expected = Counter(), Counter()
        for code, kind, pence in (*documents, *drafts.order_by()):
            billed[code, kind] += pence
        for key, amount in self.model.billed.items():
            expected[model.whose(key), kind_of(key)] += to_pence(amount)
        assert billed == expected, f"Sluice has billed {dict(billed)}, and the model {dict(expected)}:\n{self.sums()}"
        for month, reports in self.closed.items():
            assert self.reports(month) == reports, f"The reports of {month:%B} have changed since it was closed."
        self.now += timedelta(days=2)

    def sums(self):
        books = self.model
        return "\n".join(f"  {in_words(k)}: due {books.due.get(k)}, billed {v}" for k, v in books.billed.items())

    def finish(self):
        faults = check_books()
        assert not faults, faults
        owed, due = self.model.owed(), self.model.due
        self.bites["a fall using a credit"] += any(self.model.own(charge, due[charge])[1] for charge in due)
        self.bites["a waiver shrinking"] += any(-owed[s, "waiver"] < all_ for s, all_ in self.model.waivers.items())

    def reports(self, month):
        statements = [statement_of(account, month, last_day(month)) for account in Account.objects.order_by("pk")]
        return (
            journal(self.wholesaler, month, self.now.date()),
            revenue(self.wholesaler, month, month, self.now.date()),
            vat_summary(self.wholesaler, month, month),
            [(each.account.pk, each.closing_pence) for each in statements if each.closing_pence],
        )

    # Water

    def run(self, month=None):
        month = month or self.pick(MONTHS)
        supply.charge_month(wholesaler=self.wholesaler, month=month, **self.act)
        run_jobs(correct_groups_job, now=self.now)
        self.model.run(month)
        return f"{month:%B}"

    def recharge(self):
        run_jobs(recharge_job, correct_groups_job, now=self.now)
        for month in self.months_run():
            self.model.run(month)

    def months_run(self):
        return [month for month in MONTHS if month in self.model.counted]

    def read(self):
        """A read that was not known, which the next run takes up."""
        words = self.record_read(self.pick(self.points), self.pick(DAYS))
        for month in self.months_run():
            self.run(month)
        return words

    def correct_read(self):
        spid = self.pick(self.points)
        words = self.record_read(spid, self.pick(self.model.reads[spid]))
        self.recharge()
        return words

    def record_read(self, spid, day):
        reads = self.model.reads[spid]
        low = max((value for other, value in reads.items() if other < day), default=900)
        high = min((value for other, value in reads.items() if other > day), default=1450)
        reads[day] = self.pick([low, high, *(self.random.randint(low, high) for _ in range(6))])
        read = supply.record_read(meter=self.points[spid].meters.get(), day=day, value=reads[day], **self.act)
        if read.status == ReadStatus.HELD:
            supply.accept_read(read=read, **self.act)
        return f"{spid} showed {reads[day]} on {day}"

    def switch(self):
        code = self.pick(self.retailers)
        return self.backdate(self.model.retailer, code, retailer=self.retailers[code])

    def change_band(self):
        band = self.pick(["low", "high"])
        return self.backdate(self.model.band, band, services={"metered-water": {"band": band}})

    def backdate(self, facts, value, **change):
        """It holds until the same thing was next changed."""
        spid, first = self.pick(self.points), self.pick([*MONTHS, self.pick(DAYS), self.pick(DAYS)])
        if (was := facts[spid][first]) == value:
            return None
        for day in DAYS[DAYS.index(first) :]:
            if facts[spid][day] != was:
                break
            facts[spid][day] = value
        supply.change_supply_point(supply_point=self.points[spid], day=first, **change, **self.act)
        self.recharge()
        return f"{spid} to {value} from {first}"

    # The tariff

    def correct_tariff(self):
        if self.undecided:
            return None
        factors = {ref: self.pick([6, 9, 11, 14]) for ref in self.random.sample(sorted(PRICES), 3)}
        day = self.pick(self.CORRECTION_DAYS)
        changed = {
            ref: model.rounded(self.model.published(day)[ref] * factor / 10, 2) for ref, factor in factors.items()
        }
        self.model.corrections.append((day, changed))
        in_force = tariff_in_force(self.wholesaler, day)
        amounts = {ref: price * 365 if ref == "standing" else price for ref, price in changed.items()}
        self.year = tariffs.publish_document(
            document=with_amounts(document_of(in_force), amounts).model_copy(update={"examples": []}),
            summary="Corrected",
            based_on=in_force,
            correction_reason="Some rates were mistyped.",
            effective_from=day,
            now=self.now,
        )
        run_jobs(reprice, now=self.now)
        self.undecided = Repricing.objects.filter(tariff_year=self.year, items__isnull=False).first()
        if not self.undecided:
            self.model.accept()
        return ", ".join(f"{ref} to {price}" for ref, price in changed.items()) + f" from {day}"

    def decide(self):
        if not self.undecided or self.reopened:
            return None
        decision = self.pick([Decision.REBILL, Decision.REBILL, Decision.LEAVE])
        tariffs.decide_rebilling(repricing=self.undecided, decision=decision, reason="Decided", **self.act)
        run_jobs(rebill, correct_groups_job, now=self.now)
        self.undecided = None
        if decision == Decision.REBILL:
            self.model.rebill()
        return decision

    # Jobs

    def findings(self):
        survey = self.pick(["none", "shallow", "shallow", "deep", "deep"])
        return {"survey": survey, "tests": self.random.randint(1 if survey == "none" else 0, 4)}

    def job(self):
        spid, facts = self.pick(self.points), self.findings()
        order = complete(accepted(self.points[spid], "inspect", facts, now=self.now), now=self.now)
        subject = (self.model.retailer[spid][DAYS[-1]], "job", order.reference)
        self.orders[subject], self.model.submitted[subject] = order.pk, self.now.date()
        self.model.job(subject, **facts)
        return f"{order.reference} {facts}"

    def order(self, subject):
        return WorkOrder.objects.get(pk=self.orders[subject])

    def completed_job(self):
        return self.pick(subject for subject in self.orders if subject not in self.reopened)

    def correct_job(self):
        subject, facts = self.completed_job(), self.findings()
        if not subject or self.model.jobs[subject] == tuple(facts.values()):
            return None
        desk.correct_facts(order=self.order(subject), facts=facts, text="Miscounted", **self.act)
        self.model.job(subject, **facts)
        return f"{subject[2]} {facts}"

    def reopen(self):
        if not (subject := self.completed_job()):
            return None
        desk.reopen_request(order=self.order(subject), text="Not so", **self.act)
        self.reopened.append(subject)
        return subject[2]

    def complete_again(self):
        if not self.reopened:
            return None
        subject, facts = self.reopened.pop(0), self.findings()
        complete(self.order(subject), facts, now=self.now)
        self.model.job(subject, **facts)
        return f"{subject[2]} {facts}"

    def waive(self):
        if not (subject := self.completed_job()) or not (order := self.order(subject)).net_pence:
            return None
        amount = to_pounds(self.some_of(order.net_pence))
        desk.adjust_price(order=order, kind="waiver", amount=amount, reason="Late", **self.act)
        self.model.waive(subject, amount)
        return f"{amount} off {subject[2]}"

    # Documents

    def invoice(self):
        outcome = billing.invoice_month(wholesaler=self.wholesaler, month=month_of(self.now.date()), **self.act)
        assert not outcome.failures + outcome.pricing_failures
        for document in outcome.issued:
            is_on_it = partial(lambda kind, key: kind_of(key) == kind, document.kind)
            self.invoices[document.pk] = self.model.invoice(document.retailer.code, is_on_it)
            self.standing += [] if document.is_credit_note else [document]
        return ", ".join(f"{each.number} to {each.retailer.code} for {each.net_pence}p" for each in outcome.issued)

    def modelled(self, invoice):
        return self.invoices[invoice.original_id or invoice.pk]

    def reissue(self):
        if not (invoice := self.pick(self.standing)):
            return None
        reissued = billing.void_and_reissue(invoice=invoice, reason="Wrong address", **self.act)
        self.standing[self.standing.index(invoice)] = reissued
        return f"{invoice.number} as {reissued.number}"

    def close(self):
        month = next_to_close(self.wholesaler.pk, self.now.date())
        if last_day(month) >= self.now.date():
            return None
        billing.close_month(wholesaler=self.wholesaler, month=month, **self.act)
        self.closed[month] = self.reports(month)
        return f"{month:%B}"

    # Credits

    def target(self, *, named):
        """Some of what is left on a line, found as a person would find it."""
        invoice = self.pick(each for each in self.standing if named or each.kind == "primary")
        if not (invoice and (line := self.pick(creditable(invoice).order_by("position")))):
            return None
        name = CHARGES.get(line.explanation.ref, line.explanation.ref)
        if invoice.kind == "primary":
            spids = sorted(set(charges_of(line).values_list("spid", flat=True)))
            spid = self.pick(spids) if named else ""
            subjects = [(invoice.retailer.code, each, line.month) for each in ([spid] if named else spids)]
        else:
            spid, subjects = "", [(invoice.retailer.code, "job", line.reference)]
        if name == "waiver" or not (left := creditable_pence(line, spid)):
            return None
        return Target(line, spid, frozenset((subject, name) for subject in subjects), self.some_of(left))

    def concede(self, target, kind, shown=None):
        invoice, amount = self.modelled(target.line.invoice), to_pounds(target.pence)
        if target.is_group:
            self.model.credit_group(invoice, target.charges, amount, kind, shown)
        else:
            self.model.credit(invoice, *target.charges, amount, kind)

    def credit(self, *, named=True):
        if not (target := self.target(named=named)):
            return None
        kind, amounts = (
            self.pick(["overcharge", "overcharge", "goodwill"]),
            {Part(target.line.pk, target.spid): target.pence},
        )
        billing.request_credit(invoice=target.line.invoice, amounts=amounts, kind=kind, reason="Agreed", **self.act)
        self.concede(target, kind)
        return f"{kind} of {target}"

    def credit_group(self):
        return self.credit(named=False)

    def cancel(self):
        if not (invoice := self.pick(self.standing)):
            return None
        try:
            billing.request_credit(invoice=invoice, reason="Never ours", **self.act)
        except RefusalError as refusal:
            assert "nothing left to credit" in refusal.message  # noqa: PT017
            return None
        self.model.cancel(self.modelled(invoice))
        return invoice.number

    def query(self):
        target = self.target(named=self.random.random() < 0.7)
        if not target or any(other.line.first == target.line.first for _, other, _ in self.queries):
            return None
        charge = charges_of(target.line, target.spid).order_by("-amount_pence", "pk")[0] if target.spid else None
        target = target._replace(pence=min(target.pence, charge.amount_pence)) if charge else target
        dispute = billing.raise_dispute(
            line=target.line, charge=charge, net_pence=target.pence, query="Why?", **self.act
        )
        shown = self.model.shown_for(target.charges)
        self.queries.append((dispute.pk, target, shown))
        return str(target)

    def uphold(self):
        if not self.queries:
            return None
        pk, target, shown = self.queries.pop(0)
        dispute = Dispute.objects.get(pk=pk)
        # Other credits may since have taken some of the line, or all of it.
        if not (dispute.is_open and (pence := min(target.pence, creditable_pence(dispute.line, target.spid)))):
            self.queries.append((pk, target, shown)) if dispute.is_open else None
            return None
        billing.uphold_dispute(dispute=dispute, net_pence=pence, answer="Agreed", **self.act)
        self.concede(target := target._replace(pence=pence), "overcharge", shown)
        return str(target)


def kind_of(key):
    subject, _ = min(key) if isinstance(key, frozenset) else key
    return "non-primary" if subject[1] == "job" else "primary"
