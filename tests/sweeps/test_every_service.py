"""The main job, whole: each request service of each shipped tariff, with each of its choices, to its invoice."""

from collections import Counter, defaultdict
from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from charges.billing.books import check_books
from charges.billing.operations import invoice_month
from charges.engine import Source, TariffKind
from charges.supply.operations import disconnect
from charges.tariffs.operations import shipped_files
from charges.tariffs.queries import compiled
from portal.accounts.models import Wholesaler
from portal.core.errors import RefusalError
from portal.core.months import add_months
from tests.fixtures.parties import make_party
from tests.fixtures.requests import accepted, pdf_file, visit
from tests.fixtures.supply import make_supply_point
from tests.fixtures.tariffs import publish_shipped, shipped_document
from tests.sweeps.jobs import jobs_for, supply_facts, work_services
from workorders import operations
from workorders.models import Pricing, WorkOrder
from workorders.processes import process_for, vocabulary_for
from workorders.processes.codes.connection import Reconnection
from workorders.queries.progress import quotation_needed

pytestmark = pytest.mark.postgres

KEYS = ["/".join([path.stem[:-8], path.stem[-7:]]) for path in shipped_files()]
NEW_METER = {"new_meter_serial": "NEW-1", "new_meter_digits": 5}


class Job:
    """One request, on a supply point that suits it, with the visits that its facts call for."""

    def __init__(self, year, retailer, service, facts):
        self.tariff, self.service, self.process = compiled(year), service, process_for(service.process)
        self.now = timezone.make_aware(datetime.combine(_tuesday_in_june(year), time(9)))
        self.point = self._supply_point(year, retailer)
        self.facts = self._usual_answers(facts.get("new_service")) | facts

    def _supply_point(self, year, retailer):
        codes = ["metered-water", "metered-wastewater"]
        if self.process.metered is False:
            codes = ["assessed-water" if self.process.code == "H2" else "unmeasured-water"]
        services = {code: supply_facts(self.tariff, code) for code in codes if code in self.tariff.services}
        since = add_months(year.starts, -self.tariff.terms_for(self.service.code).registered_months)
        point = make_supply_point(year.wholesaler, retailer, services, day=since)
        if isinstance(self.process, Reconnection):
            disconnect(supply_point=point, day=year.starts + timedelta(7), actor=None, now=self.now)
        return point

    def _usual_answers(self, supply):
        """What the process itself needs to know, and the desk to record."""
        today, services = self.now.date(), self.point.periods.first().services
        supply = supply if supply in services else "metered-water"
        held = services.get(supply, {})
        bands = (band.value for band in self.tariff.bands_for(supply, held) if band.value != held.get("band"))
        change = {"new_service": supply, "band": next(bands, None)}
        allowance = {"allowance_from": today - timedelta(30), "allowance_to": today, "non_return_percent": 20}
        return {
            **dict.fromkeys(["B1", "B3", "B5", "B7", "B10"], NEW_METER),
            "C1": {"correct_size_mm": 20},
            "H1": {"allowance_for": "leak", "leak_on": "wholesaler", "allowance_m3": 9, **allowance},
            "H3": {"rateable_value": 900, "pipe_size_mm": 20},
            **dict.fromkeys(["H4", "H5"], change),
            "I1": {"premises_use": "other", "notice_served_on": today - timedelta(14)},
            "G2": {"consent_type": "full", "consent_number": "TE-1", "consent_issued_on": today},
        }.get(self.process.code, {})

    def _facts_from(self, *sources):
        vocabulary = vocabulary_for(self.tariff, self.service.code)
        return {name: value for name, value in self.facts.items() if vocabulary[name].source in sources}

    def carry_out(self):
        asked = self._facts_from(Source.RETAILER, Source.SUPPLY_POINT) | {
            "out_of_hours": self.facts.get("out_of_hours")
        }
        order = accepted(self.point, self.service.code, asked, files=[pdf_file()], now=self.now)
        found, by = self._facts_from(Source.DESK), {"order": order, "actor": None}
        is_cancelled = found.pop("cancelled_after_survey", False)
        if self.facts.get("aborted_survey"):
            self._visit(order, "survey", "aborted", fault="customer")
        if is_cancelled or self.facts.get("separate_survey") or self.facts.get("survey_out_of_hours"):
            self._visit(order, "survey", at_night=self.facts.get("survey_out_of_hours"))
        if is_cancelled:
            operations.cancel_request(**by, text="Not wanted", fault="retailer", now=self.now)
            # With no day of completion, it is billed in the month in which a worker prices it.
            operations.price_orders(order_ids=[order.pk], now=self.now)
            return order
        visited = {name: True for name in self._facts_from(Source.VISIT) if not name.startswith("aborted")}
        visited["separate_survey"] = "separate_survey" in visited or "survey_out_of_hours" in visited
        if quotation_needed(order) or quotation_needed(order, **found, **visited):
            operations.offer_quotation(**by, scope="All", costs=[operations.Cost("Work", Decimal(250))], now=self.now)
            operations.accept_quotation(**by, now=self.now)
        if self.facts.get("aborted"):
            self._visit(order, "work", "aborted", fault="customer")
        if order.visits.exists() or asked["out_of_hours"]:
            self._visit(order, "work", at_night=asked["out_of_hours"])
        if self.facts.get("late"):
            self.now += order.due_on - self.now.date() + timedelta(1)
        return operations.complete_request(**by, facts=found, now=self.now)

    def _visit(self, order, purpose, status="made", *, at_night=False, fault=""):
        self.now = (self.now + timedelta(1)).replace(hour=23 if at_night else 10)
        visit(order, self.now, purpose, status, fault=fault, time_requested=bool(at_night))


def _tuesday_in_june(year):
    day = add_months(year.starts, 2) + timedelta(7)
    return day + timedelta((1 - day.weekday()) % 7)


@pytest.mark.parametrize("key", [key for key in KEYS if shipped_document(key).kind is TariffKind.WHOLESALE])
def test_every_service_with_each_of_its_choices_is_invoiced_or_refused_or_held_with_a_reason(key, retailer):
    document = shipped_document(key)
    wholesaler = make_party(Wholesaler, document.wholesaler, document.wholesaler_name)
    year = publish_shipped(key)
    tariff, ends, orders = compiled(year), defaultdict(list), []
    for service in work_services(tariff):
        for facts in jobs_for(tariff, service):
            job = Job(year, retailer, service, facts)
            try:
                orders.append(job.carry_out().pk)
            except RefusalError as refusal:
                ends["refused"].append((service.code, refusal.message))

    month = add_months(year.starts, 6)
    now = timezone.make_aware(datetime.combine(add_months(month, 1), time(9)))
    month_end = invoice_month(wholesaler=wholesaler, month=month, actor=None, now=now)
    for order in WorkOrder.objects.filter(pk__in=orders).select_related("batch"):
        ends[_end_of(order)].append((order.service, order.hold_reason))
    _report(key, ends)

    assert (month_end.failures, month_end.pricing_failures, check_books()) == ([], [], [])
    assert set(ends) <= {"invoiced", "free", "held", "refused"}
    assert [end for end in ends["held"] + ends["refused"] if not end[1] or "unexpected" in end[1]] == []
    finished = {code for code, _ in ends["invoiced"] + ends["free"]}
    assert finished == {service.code for service in work_services(tariff) if service.offered}
    assert len(ends["invoiced"] + ends["free"]) > 3 * len(ends["held"] + ends["refused"])


def _end_of(order):
    if order.pricing != Pricing.PRICED:
        return order.pricing
    if order.batch and order.batch.invoice_id:
        return "invoiced"
    return "left unbilled" if order.net_pence else "free"


def _report(key, ends):
    """Seen with `pytest -rP`."""
    print(key, {end: len(jobs) for end, jobs in ends.items()})
    for end in ("held", "refused"):
        for (code, reason), count in sorted(Counter(ends[end]).items()):
            print(f"  {end} {count} of {code}: {reason}")
