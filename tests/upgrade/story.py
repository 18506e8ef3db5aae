"""The summer of 2022 in a small market. `record` runs this inside a release, with that release's code."""

from datetime import date
from decimal import Decimal

import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client

from charges.billing import operations as billing
from charges.billing.models import Invoice, InvoiceLine
from charges.supply import operations as supply
from charges.tariffs import operations as tariffs
from charges.tariffs.documents.uplift import Uplift
from charges.tariffs.models import TariffYear
from charges.tariffs.operations.publishing import seal_of
from portal.accounts.models import Retailer, Wholesaler
from portal.accounts.operations import create_api_key, revoke_api_key
from portal.accounts.roles import Role
from portal.files.operations import receive_upload
from portal.jobs.models import Webhook
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import make_party, make_user
from tests.fixtures.requests import accepted, complete, london, pdf_file, submit, visit
from tests.fixtures.supply import ASSESSED, UNMEASURED, make_supply_point, read_meter
from workorders import operations as requests
from workorders.models import DeferralReason, Fault, RejectionReason, Visit

JUNE, JULY = date(2022, 6, 1), date(2022, 7, 1)
CUSTOMER = {"customer_name": "Siân O’Neill", "customer_phone": "01632 960123", "may_contact_customer": True}


def write_database(*, backup):
    """Returns what only an API client would know: each party's key, and a call that it may send again."""
    with time_machine.travel(london("2022-05-03 09:00"), tick=False) as clock:
        summer = Summer(clock)
        summer.open_the_market()
        summer.register_supply_points()
        summer.june()
        summer.july()
        summer.correct_the_tariff()
        summer.settle_accounts()
        summer.leave_work_open()
        call = summer.record_a_payment_by_api()
        call_command("backup", backup)
    return {"keys": summer.keys, "call": call}


class Summer:
    def __init__(self, clock):
        self.clock = clock
        self.at("05-03 09:00")

    def at(self, moment):
        self.now = london(f"2022-{moment}")
        self.clock.move_to(self.now)

    def by(self, actor):
        return {"actor": actor, "now": self.now}

    def open_the_market(self):
        call_command("load_tariffs", verbosity=0)
        self.wholesaler = make_party(Wholesaler, "affinity", "Affinity Water (specimen)")
        self.brook = make_party(Retailer, "brook", "Brook Retail (specimen)")
        self.nant = make_party(Retailer, "nant", "Dŵr y Nant (specimen)")
        self.desk, self.finance, self.analyst, admin = (
            make_user(self.wholesaler, role) for role in (Role.DESK, Role.FINANCE, Role.TARIFF_ADMIN, Role.ADMIN)
        )
        self.approver = make_user(self.wholesaler, Role.TARIFF_ADMIN, name="Approver")
        self.handler = make_user(self.brook, Role.RETAILER, Role.RETAILER_ADMIN)
        roles = {self.wholesaler: [Role.DESK, Role.FINANCE, Role.TARIFF_ADMIN], self.brook: [Role.RETAILER]}
        self.keys = {
            party.code: create_api_key(party=party, name="Our system", roles=its_roles, **self.by(None))[1]
            for party, its_roles in roles.items()
        }
        old_key, _ = create_api_key(party=self.wholesaler, name="Old system", roles=[Role.DESK], **self.by(admin))
        revoke_api_key(key=old_key, **self.by(admin))
        books = {"wholesaler": self.wholesaler, **self.by(self.finance)}
        bank = {"bank_account_name": "Affinity Water", "sort_code": "00-00-00", "account_number": "00000000"}
        billing.change_terms(changes=bank, **books)
        billing.set_base_rate(starts_on=date(2022, 5, 1), percent=Decimal("1.25"), **books)
        billing.set_credit_support(retailer=self.brook, amount_pence=1_000_000, note="Letter of credit", **books)

    def register_supply_points(self):
        parties = (self.wholesaler, self.brook)
        self.cafe = make_supply_point(*parties, name="Café Olé")
        self.laundry = make_supply_point(*parties, name="Łódź Laundry")
        self.bakery = make_supply_point(*parties, name="Tŷ Coch Bakery")
        self.garden, self.yard, self.stables = (
            make_supply_point(*parties, UNMEASURED, name=name) for name in ("Garden Centre", "Boatyard", "Stables")
        )
        make_supply_point(self.wholesaler, self.nant, ASSESSED, name="Village Hall")

    def month_end(self, month, reads):
        for point, value in reads.items():
            read_meter(point, {self.now.date().replace(day=1): value})
        run_jobs()
        supply.charge_month(wholesaler=self.wholesaler, month=month, **self.by(self.finance))
        billing.invoice_month(wholesaler=self.wholesaler, month=month, **self.by(self.finance))
        run_jobs()

    def raised(self, point, service, reference, facts=None, *, by=accepted, **more):
        particulars = {
            "retailer_reference": reference,
            "description": "Ring first; the “side” gate sticks.",
            **CUSTOMER,
        }
        return by(point, service, facts, particulars=particulars, **self.by(self.handler), **more)

    def june(self):
        self.at("06-08 10:00")
        for point, value in {self.cafe: 1200, self.laundry: 40000, self.bakery: 99950}.items():
            read_meter(point, {JUNE: value})
        fitted = self.raised(self.garden, "B1", "CLOSED")
        visit(fitted, "2022-06-10 10:00", Visit.Purpose.SURVEY)
        visit(fitted, "2022-06-14 10:00", technician="Crew 2")
        self.at("06-14 15:00")
        complete(fitted, **self.by(self.desk))
        requests.close_request(order=fitted, **self.by(self.handler))
        self.at("06-16 09:00")
        switch = {"retailer": self.nant, "reason": "Switched retailer"}
        supply.change_supply_point(supply_point=self.bakery, day=self.now.date(), **switch, **self.by(self.desk))
        hire = {"wholesaler": self.wholesaler, "retailer": self.brook, "ref": "13.03", "deposit_ref": "13.01"}
        billing.start_recurring_item(starts_on=self.now.date(), **hire, **self.by(self.finance))
        self.at("07-07 10:00")
        self.month_end(JUNE, {self.cafe: 1260, self.laundry: 40420, self.bakery: 40})

    def july(self):
        self.at("07-11 10:00")
        backdated = {"band": "3-50", "effective_on": "2022-06-01", "earlier_request": True}
        rebanded = self.raised(self.laundry, "H5", "REBANDED", backdated, files=[pdf_file("letter of May.pdf")])
        complete(rebanded, {"finding": "upheld"}, actor=self.desk)
        self.exchanged = self.raised(self.cafe, "B7", "REOPENED")
        visit(self.exchanged, "2022-07-13 10:00", status=Visit.Status.ABORTED, fault=Fault.CUSTOMER)
        visit(self.exchanged, "2022-07-29 10:00")
        self.at("07-29 15:00")
        complete(self.exchanged, {"new_meter_serial": "NEW-002", "new_meter_digits": 5}, **self.by(self.desk))
        waiver = {"kind": "waiver", "amount": Decimal(21), "reason": "Siân waited in all morning."}
        requests.adjust_price(order=self.exchanged, **waiver, **self.by(self.desk))
        vacancy = {"is_vacant": True, "reason": "Mrs Pugh, the tenant, left"}
        supply.change_supply_point(supply_point=self.bakery, day=date(2022, 7, 20), **vacancy, **self.by(self.desk))
        self.at("08-02 10:00")
        self.month_end(JULY, {self.laundry: 40850, self.bakery: 95})

    def correct_the_tariff(self):
        self.at("08-03 10:00")
        first = TariffYear.objects.get(code="affinity", year="2022-23")
        reason = "Mr Pugh rang about the “survey” fee, which was mistyped."
        year = tariffs.start_correction(year=first, effective_from=first.starts, reason=reason, **self.by(self.analyst))
        tariffs.set_amounts(year=year, amounts={"7.01": (Decimal(121), Decimal(130))}, **self.by(self.analyst))
        year.refresh_from_db()
        tariffs.confirm_examples(
            year=year, positions=range(year.examples.count()), seen=year.digest, **self.by(self.analyst)
        )
        tariffs.submit_for_approval(year=year, seen=seal_of(year), **self.by(self.analyst))
        tariffs.return_to_draft(year=year, reason="Check it against the letter of 1 July.", **self.by(self.approver))
        tariffs.submit_for_approval(year=year, seen=seal_of(year), **self.by(self.analyst))
        year = tariffs.publish_year(year=year, seen=seal_of(year), **self.by(self.approver))
        tariffs.copy_year(source=year, starts=date(2023, 4, 1), uplift=Uplift(Decimal(4)), **self.by(self.analyst))
        run_jobs()

    def settle_accounts(self):
        self.at("08-04 10:00")
        bills = Invoice.objects.filter(retailer=self.brook, month=JUNE)
        water, work = bills.get(kind="primary"), bills.get(kind="non-primary")
        bank = {"wholesaler": self.wholesaler, "received_on": self.now.date(), **self.by(self.finance)}
        billing.record_payment(amount_pence=water.gross_pence, reference=water.number, payer="BROOK RETAIL", **bank)
        billing.record_payment(amount_pence=10_000, reference=work.number, payer="BROOK RETAIL", **bank)
        billing.record_payment(amount_pence=41_280, reference="WATER ACCT", payer="J PUGH", **bank)
        lines = InvoiceLine.objects.filter(invoice__retailer=self.brook, invoice__kind="non-primary")
        first, *_, self.last_line = lines.filter(net_pence__gt=5000).order_by("pk")
        upheld = billing.raise_dispute(line=first, net_pence=2500, query="Siân let you in.", **self.by(self.handler))
        billing.uphold_dispute(dispute=upheld, answer="So she did. We have credited it.", **self.by(self.finance))
        billing.raise_dispute(line=self.last_line, query="This is more than we expected.", **self.by(self.handler))
        run_jobs()

    def leave_work_open(self):
        """No job runs from here on, so that some are still queued."""
        self.at("08-05 10:00")
        Webhook.objects.create(retailer=self.brook, url="https://hooks.example.com/", created_at=self.now)
        requests.reopen_request(order=self.exchanged, text="The lid was left loose.", **self.by(self.handler))
        requests.add_message(order=self.exchanged, text="Ask Crew 2.", internal=True, **self.by(self.desk))
        rejected = self.raised(self.laundry, "B7", "REJECTED", by=submit)
        requests.reject_request(
            order=rejected, reason=RejectionReason.INACCURATE, text="No answer.", **self.by(self.desk)
        )
        deferred = self.raised(self.cafe, "C1", "DEFERRED", {"desktop": True})
        requests.defer_request(order=deferred, reason=DeferralReason.CONSENTS, text="A permit.", **self.by(self.desk))
        self.raised(self.yard, "B1", "SUBMITTED", by=submit, files=[pdf_file("site plan.pdf")])
        unpriced, quoted = self.raised(self.stables, "B1", "UNPRICED"), self.raised(self.garden, "B7", "QUOTED")
        for order in (unpriced, quoted):
            visit(order, "2022-08-08 10:00", Visit.Purpose.SURVEY)
        visit(unpriced, "2022-08-09 10:00")
        self.at("08-09 15:00")
        complete(unpriced, {"new_meter_serial": "NEW-003", "new_meter_digits": 5}, price=False, **self.by(self.desk))
        requests.offer_quotation(
            order=quoted,
            scope="Rebuild the chamber, then change the meter.",
            standard=[requests.StandardCharge("2.31")],
            labour=[requests.Labour("technician", hours=Decimal(4))],
            costs=[requests.Cost("Traffic management", Decimal(180))],
            **self.by(self.desk),
        )
        goodwill = {"amounts": {self.last_line.pk: 1000}, "reason": "Goodwill"}
        billing.request_credit(invoice=self.last_line.invoice, **goodwill, **self.by(self.finance))
        reads = f"spid,meter_serial,date,read\n{self.laundry.spid},0000002,2022-08-08,40950\n"
        receive_upload(kind="reads", file=SimpleUploadedFile("reads.csv", reads.encode()), **self.by(self.desk))

    def record_a_payment_by_api(self):
        call = {
            "path": "/api/v1/payments/",
            "data": {"received_on": "2022-08-09", "amount": "50.00", "retailer": "nant"},
            "content_type": "application/json",
            "headers": {"Authorization": f"Bearer {self.keys['affinity']}", "Idempotency-Key": "statement-line-7"},
        }
        response = Client(headers={"Host": "localhost"}).post(**call)
        assert response.status_code == 201, response.json()
        return {"sent": call, "answer": response.json()}
