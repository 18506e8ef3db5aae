"""Credits and corrections in awkward orders, one to a retailer. `record` runs this inside a release, with its code."""

from datetime import date
from decimal import Decimal

import time_machine
from django.core.management import call_command
from django.db import connection

from charges.billing import operations as billing
from charges.billing.models import CreditRequest, Invoice, InvoiceLine, RecurringItem
from charges.billing.queries.lines import charges_of
from charges.supply import operations as supply
from charges.tariffs import tasks
from charges.tariffs.operations import decide_rebilling
from portal.accounts.models import Retailer, Wholesaler
from portal.accounts.roles import Role
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import make_party, make_user
from tests.fixtures.requests import accepted, complete, london, visit
from tests.fixtures.supply import UNMEASURED, make_supply_point, read_meter
from tests.fixtures.tariffs import publish_correction, publish_shipped
from workorders import operations as requests
from workorders.models import Visit

JUNE, JULY = date(2022, 6, 1), date(2022, 7, 1)
VOLUME, SURVEY, TEST = "C", "7.01", "2.16"


def write_database(*, backup):
    with time_machine.travel(london("2020-04-01 09:00"), tick=False) as clock:
        story = Story(clock)
        story.run_recurring_items()
        story.credit_and_then_correct_the_tariff()
        story.bill_june()
        story.credit_and_then_correct_reads()
        story.credit_and_then_correct_jobs()
        story.credit_deposits()
        story.cancel_money_that_was_returned()
        story.leave_things_waiting()
        call_command("backup", backup)


class Story:
    def __init__(self, clock):
        self.clock, self.points, self.jobs = clock, {}, {}
        self.at("2020-04-01")
        self.wholesaler = make_party(Wholesaler, "affinity", "Affinity Water (specimen)")
        self.desk, self.finance = (make_user(self.wholesaler, role) for role in (Role.DESK, Role.FINANCE))
        self.approver = make_user(self.wholesaler, Role.FINANCE, name="Approver")

    def at(self, day):
        self.now = london(f"{day} 10:00")
        self.clock.move_to(self.now)

    def by(self, actor=None):
        return {"actor": actor, "now": self.now}

    def retailer(self, code):
        return Retailer.objects.filter(code=code).first() or make_party(Retailer, code, f"{code.title()} (specimen)")

    def supply(self, code, *volumes):
        """Gives the retailer a supply point for each of June's volumes."""
        self.points[code] = [make_supply_point(self.wholesaler, self.retailer(code), day=JUNE) for _ in volumes]
        for point, volume in zip(self.points[code], volumes, strict=True):
            read_meter(point, {JUNE: 0})
            self.read(point, volume)

    def read(self, point, volume):
        if (read := read_meter(point, {JULY: volume})).status == "held":
            supply.accept_read(read=read, **self.by(self.desk))

    def test_a_meter(self, code):
        """A survey and a test. The supply point pays no volume."""
        point = make_supply_point(self.wholesaler, self.retailer(code), day=JUNE, size_mm=25)
        read_meter(point, {JUNE: 0, JULY: 0})
        order = self.jobs[code] = accepted(point, "B3", {"meter_size_mm": 25, "meter_type": "inline"})
        visit(order, "2022-06-10 10:00", Visit.Purpose.SURVEY)
        visit(order, "2022-06-14 10:00")
        complete(order, {"finding": "accurate"})

    def invoice(self, day):
        self.at(day)
        supply.charge_month(wholesaler=self.wholesaler, month=JUNE, **self.by(self.finance))
        assert not billing.invoice_month(wholesaler=self.wholesaler, month=JUNE, **self.by(self.finance)).failures

    def line(self, code, ref):
        return InvoiceLine.objects.filter(invoice__retailer__code=code, explanation__ref=ref).earliest("pk")

    def credit(self, code, ref, pence):
        line = self.line(code, ref)
        billing.request_credit(invoice=line.invoice, amounts={line.pk: pence}, reason="Agreed", **self.by(self.finance))

    def cancel(self, code, kind):
        invoice = Invoice.objects.filter(retailer__code=code, kind=kind).latest("pk")
        billing.request_credit(invoice=invoice, reason="No charge", **self.by(self.finance))

    def uphold(self, **query):
        dispute = billing.raise_dispute(query="This is wrong.", **query, **self.by())
        billing.uphold_dispute(dispute=dispute, answer="Agreed", **self.by(self.finance))

    def waive(self, code):
        self.jobs[code].refresh_from_db()
        waiver = {"kind": "waiver", "amount": Decimal(50), "reason": "We were late."}
        requests.adjust_price(order=self.jobs[code], **waiver, **self.by(self.desk))

    def approve(self):
        for request in CreditRequest.objects.filter(state="pending").order_by("id"):
            billing.approve_credit(request=request, **self.by(self.approver))

    def run_recurring_items(self):
        thames = make_party(Wholesaler, "thames", "Thames Water (specimen)")
        make_user(thames, Role.FINANCE)
        publish_shipped("thames-2020-21")
        point = make_supply_point(thames, self.retailer("old"), {"metered-water": {"band": "0-20"}})
        item = {"wholesaler": thames, "starts_on": self.now.date(), **self.by()}
        billing.start_recurring_item(retailer=self.retailer("old"), ref="C.2-40.month", spid=point.spid, **item)
        # On PostgreSQL the release could not store a half-yearly item at all.
        if connection.vendor == "sqlite":
            billing.start_recurring_item(retailer=self.retailer("half-year"), ref="C.2-46.half-yearly", **item)
        self.at("2020-07-01")
        supply.change_supply_point(supply_point=point, day=self.now.date(), retailer=self.retailer("new"), **self.by())
        self.at("2020-10-01")
        supply.disconnect(supply_point=point, day=self.now.date(), permanent=True, reason="Demolished", **self.by())
        self.at("2021-04-07")
        billing.invoice_month(wholesaler=thames, month=date(2021, 3, 1), **self.by())

    def credit_and_then_correct_the_tariff(self):
        self.at("2022-07-01")
        year = publish_shipped("affinity-2022-23")
        self.test_a_meter("cancelled")
        self.supply("settled", 1000)
        self.supply("rise", 1000)
        self.invoice("2022-07-02")
        self.at("2022-07-03")
        self.cancel("cancelled", "non-primary")
        self.credit("settled", VOLUME, 30000)
        self.approve()
        self.at("2022-07-04")
        standing = self.line("settled", "central-15").unit_price + Decimal("0.20")
        corrected = publish_correction(year, {SURVEY: "120", "central-15": str(standing)})
        run_jobs(tasks.reprice)
        decide_rebilling(repricing=corrected.repricings.get(), decision="rebill", reason="", **self.by(self.finance))
        run_jobs(tasks.rebill)
        self.approve()
        self.invoice("2022-07-05")
        self.at("2022-07-06")
        self.cancel("rise", "primary")

    def bill_june(self):
        for code in ("by-hand", "offset", "no-water", "returned", "credited", "waiting", "open-query"):
            self.supply(code, 200)
        self.supply("upheld", 400, 1000)
        for code in ("waived", "revived", "faulty", "ask-credit", "ask-cancel", "ask-rebill"):
            self.test_a_meter(code)
        self.waive("ask-cancel")
        for code in ("hire", "part-hire"):
            hire = {"ref": "13.03", "deposit_ref": "13.01", "starts_on": date(2022, 6, 20)}
            billing.start_recurring_item(wholesaler=self.wholesaler, retailer=self.retailer(code), **hire, **self.by())
        self.invoice("2022-07-07")

    def credit_and_then_correct_reads(self):
        self.at("2022-07-08")
        for code, pence in {"by-hand": 3983, "offset": 15000, "credited": 1000, "waiting": 15000}.items():
            self.credit(code, VOLUME, pence)
        line = self.line("upheld", VOLUME)
        self.uphold(line=line, charge=charges_of(line).get(spid=self.points["upheld"][0].spid), net_pence=35845)
        billing.raise_dispute(line=self.line("open-query", VOLUME), net_pence=3983, query="It is 160.", **self.by())
        self.cancel("no-water", "primary")
        self.at("2022-07-09")
        reads = {"by-hand": 160, "upheld": 40, "offset": 40, "no-water": 160, "open-query": 160}
        for code, volume in reads.items():
            self.read(self.points[code][0], volume)

    def credit_and_then_correct_jobs(self):
        self.uphold(line=self.line("waived", SURVEY))
        self.cancel("revived", "non-primary")
        self.credit("faulty", TEST, 10000)
        self.approve()
        self.at("2022-07-10")
        self.waive("waived")
        self.waive("revived")
        requests.reopen_request(order=self.jobs["faulty"], text="The meter was faulty.", **self.by())
        complete(self.jobs["faulty"], {"finding": "faulty"}, update_supply_point=False, now=self.now)
        self.approve()

    def credit_deposits(self):
        self.credit("hire", "13.01", self.line("hire", "13.01").net_pence)
        self.credit("part-hire", "13.01", 3000)
        self.approve()
        self.at("2022-07-11")
        for item in RecurringItem.objects.filter(wholesaler=self.wholesaler):
            billing.end_recurring_item(item=item, ends_on=date(2022, 6, 25), **self.by(self.finance))

    def cancel_money_that_was_returned(self):
        self.read(self.points["returned"][0], 160)
        make_supply_point(self.wholesaler, self.retailer("returned"), UNMEASURED, day=JUNE)
        self.invoice("2022-07-12")
        billing.invoice_month(wholesaler=self.wholesaler, month=JULY, **self.by(self.finance))
        self.at("2022-07-13")
        self.cancel("returned", "primary")

    def leave_things_waiting(self):
        self.credit("ask-credit", TEST, 50000)
        self.cancel("ask-cancel", "non-primary")
        self.waive("ask-rebill")
        self.read(self.points["waiting"][0], 40)
        supply.charge_month(wholesaler=self.wholesaler, month=JUNE, **self.by(self.finance))
