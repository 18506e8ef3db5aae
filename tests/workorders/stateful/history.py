"""One supply point's life, played on Sluice and the model together. Each step says what it did, or else gives None."""

from collections import Counter, defaultdict
from dataclasses import replace
from datetime import datetime, time, timedelta
from decimal import Decimal
from io import StringIO
from random import Random

from django.core.management import call_command
from django.utils import timezone

from charges.billing.operations import invoice_month
from charges.supply import operations as supply
from charges.supply.models import SupplyPoint
from portal.core.errors import RefusalError
from tests.fixtures.jobs import run_jobs
from tests.fixtures.requests import pdf_file
from tests.fixtures.supply import make_supply_point
from tests.workorders.stateful.answers import SIZES, Answers
from tests.workorders.stateful.checks import Checks, binding, stored
from tests.workorders.stateful.model import (
    BOUND,
    DISCONNECTIONS,
    METER_WORK,
    ON_SITE,
    RECONNECTIONS,
    Completion,
    Job,
    Maybe,
    Site,
)
from tests.workorders.stateful.register import CONNECTED
from tests.workorders.stateful.world import AFFINITY, RETAILERS, THAMES
from workorders import operations
from workorders.facts import CLEARED
from workorders.models import WorkOrder
from workorders.pricing.quoting import Cost

FIRST_DAY, LAST_DAY = 50, 280
# How many meters the site starts with, and the processes that it sees most of.
KINDS = (
    (2, BOUND),
    (1, (*DISCONNECTIONS, *RECONNECTIONS)),
    (0, ("B1", "H2", "H3", "H5", "G2")),
    (1, ("C1", "H1", "H4", "H5", "G2")),
)
WEIGHTS = {
    "request": 16,
    "accept": 8,
    "book": 7,
    "visit": 5,
    "complete": 22,
    "cancel": 1,
    "close": 1,
    "reopen": 2,
    "amend": 14,
    "correct_visit": 4,
    "undo": 4,
    "point_at_meter": 4,
    "settle": 8,
    "switch": 4,
    "undo_switch": 2,
    "protect": 2,
    "exchange": 2,
    "read": 3,
    "wait": 9,
    "jobs": 3,
    "bill": 1,
    "look": 0.5,
}


class Refused(Exception):  # noqa: N818
    """Ends a step that Sluice had good reason to refuse."""


class History(Answers, Checks):
    def __init__(self, world, clock):
        self.world, self.clock, self.told, self.played, self.bites = world, clock, [], [], Counter()
        self.orders, self.markers, self.switches = {}, 0, []
        self.standing, self.given = {}, defaultdict(set)
        self.readers, self.typed_by = defaultdict(set), defaultdict(set)

    def play(self, seed, steps, only=None):
        """Goes on until so many steps have been tried. Each has its own seed, so `only` some can be played."""
        self.begin(seed)
        for number in range(20 * steps) if only is None else only:
            self.random, self.number = Random(f"{seed}/{number}"), number
            (self.step,) = self.random.choices(list(WEIGHTS), list(WEIGHTS.values()))
            self.played.append(number)
            told = len(self.told)
            try:
                getattr(self, self.step)()
            except Refused as refusal:
                self.told[-1] += f" -> refused: {refusal}"
            if len(self.told) == told:
                self.played.pop()
                continue
            self.note_markers()
            self.check_register()
            if self.is_prompt and self.step != "wait":
                self.run_jobs()
            self.set_clock(self.now + timedelta(minutes=2))
            if len(self.played) == steps:
                break
        self.random = Random(seed)
        self.bill()
        self.look()
        call_command("check_books", stdout=StringIO())

    def begin(self, seed):
        self.terms = terms = (THAMES, AFFINITY, AFFINITY, THAMES)[(seed + seed // 4 * 2) % 4]
        count, self.favourites = KINDS[seed % len(KINDS)]
        self.is_prompt = seed % 3 == 0
        self.wholesaler, self.desk = self.world.wholesalers[terms.key], self.world.desks[terms.key]
        self.set_clock(self.at(FIRST_DAY, 9))
        self.services = terms.metered if count else terms.unmeasured
        if count and terms is THAMES:
            self.services = self.services | {"metered-wastewater": {"band": "0-100"}}
        serials = [self.serial() for _ in range(count)]
        meters = [
            supply.NewMeter(serial=each, size_mm=15, meter_type="inline", yearly_estimate_m3=365) for each in serials
        ]
        first = self.world.retailers[RETAILERS[0]]
        self.spid = make_supply_point(self.wholesaler, first, self.services, day=terms.starts, meters=meters).spid
        opening = {"retailer": first.code, "connection": CONNECTED, "basis": "metered" if count else "unmeasured"}
        opening |= {"band": terms.bands[0]} if count else {"rateable_value": 100}
        changes = [("change", thing, 0, value) for thing, value in opening.items()]
        self.model = Site(terms, changes + [("fit", each, 0, each, 15) for each in serials])
        self.note_markers()
        self.told.append(f"{terms.key}, {count} meters, jobs run {'at once' if self.is_prompt else 'late'}")

    def set_clock(self, now):
        self.now, self.today = now, self.terms.day(timezone.localdate(now))
        self.clock.move_to(now, tick=False)

    def at(self, day, hour=8):
        return timezone.make_aware(datetime.combine(self.terms.date(day), time(hour)))

    def point(self):
        return SupplyPoint.objects.get(spid=self.spid)

    def order(self, job):
        return WorkOrder.objects.get(reference=self.orders[job])

    def meter(self, key):
        return self.point().meters.get(serial=self.model.register().meters[key].serial)

    def pick(self, things):
        things = list(things)
        return self.random.choice(things) if things else None

    def rarest(self, names, prefix):
        """A short history has room for everything only if it seldom repeats itself."""
        return min(names, key=lambda name: self.bites[prefix + name] + self.random.random())

    def job_in(self, *states, of=None):
        return self.pick(job for job in self.model.jobs if job.state in states and (not of or job.service in of))

    def say(self, words=""):
        self.told.append(f"day {self.today}, {self.step} {words}")

    def attempt(self, words, reasons, operation, *, by=None, **arguments):
        """Sluice must refuse for any binding reason, may refuse for no reason but these, and then changes nothing."""
        self.say(words)
        reasons = list(reasons)
        before = reasons and stored()
        try:
            result = operation(**arguments, actor=self.world.users.get(by, self.desk), now=self.now)
        except RefusalError as refusal:
            said = " ".join(message for _, message in refusal.problems)
            assert reasons, f"Refused for no reason that the manual gives: {said}"
            assert stored() == before, f"A refusal changed something: {said}"
            if by:
                self.check_words(by, "a refusal", said)
            self.bites[f"refused: {(binding(reasons) or reasons)[0]}"] += 1
            raise Refused(said) from None
        assert not binding(reasons), f"Not refused, though {binding(reasons)}"
        self.bites[self.step] += 1
        return result

    def move(self, job, words, reasons, operation, **arguments):
        return self.attempt(f"{job} {words}", reasons, operation, order=self.order(job), **arguments)

    # A request's life

    def request(self):
        offered = self.terms.services.split()
        services = [each for each in offered if each in self.favourites] if self.chance(0.85) else offered
        self.random.shuffle(services)
        counts = Counter(job.service for job in self.model.jobs if job.done or job.service not in RECONNECTIONS)
        services.sort(key=lambda service: counts[service])
        for service in services[:1] if self.chance(0.1) else services:
            job = self.draft(service)
            if not (reasons := self.model.against(job, self.today)):
                break
        # A switch that is still to come stops a disconnection, but need not refuse it.
        reasons = [Maybe(each) if "retailer changed" in each else each for each in reasons]
        facts, customer = self.typed(job.asked), f"Customer-{job.name}"
        self.typed_by[job.retailer].add(customer)
        if job.meter:
            meter = self.model.register().meters[job.meter]
            facts["meter_serial"] = meter.serial
            self.typed_by[job.retailer].add(meter.serial)
            if job.service != "B7" and job.asked.get("meter_size_mm", meter.size) != meter.size:
                job.stated = job.asked["meter_size_mm"]
        particulars = dict.fromkeys(["customer_name", "access_notes", "retailer_reference"], customer)
        files = [pdf_file()] if job.service == "I1" else []
        submission = operations.Submission(
            supply_point=self.point(), service=job.service, facts=facts, particulars=particulars, files=files
        )
        by = None if job.service in ("B10", "H4") else job.retailer
        words = f"{job} for {job.retailer} {job.asked} on meter {job.meter}"
        self.orders[job] = self.attempt(
            words, reasons, operations.submit_request, submission=submission, by=by
        ).reference
        self.model.jobs.append(job)
        if by and self.chance(0.75):
            self.step = "accept"
            self.move(job, "", self.model.against(job, self.today), operations.accept_request)
            by = None
        job.state = "new" if by else "in hand"
        if not by and self.chance(0.9 if job.service in RECONNECTIONS else 0.15):
            self.complete(job)

    def draft(self, service):
        register = self.model.register()
        meter = self.pick(register.in_place(self.today)) if service in BOUND else None
        retailer = register.on("retailer", self.today)
        return Job(f"J{self.number}", service, retailer, self.today, self.request_facts(service), meter)

    def accept(self):
        if job := self.job_in("new"):
            self.move(job, "", self.model.against(job, self.today), operations.accept_request)
            job.state = "in hand"

    def booked(self, job):
        return self.order(job).visits.filter(status="booked").first()

    def quote(self, job):
        """Where the tariff lists no price, the work waits for an accepted quotation."""
        if job.service in self.terms.quoted and not self.order(job).quotations.exists():
            step, self.step, cost = self.step, "quote", Cost("The work", Decimal(300))
            self.move(
                job,
                "",
                map(Maybe, self.model.against(job, self.today)),
                operations.offer_quotation,
                scope="All of it",
                costs=[cost],
            )
            self.move(job, "accepted", [], operations.accept_quotation, by=job.retailer)
            self.step = step

    def book(self):
        job = self.job_in("in hand", of=ON_SITE)
        if job and job.visit is None and not self.booked(job):
            self.quote(job)
            days = self.pick([0, 0, 1, 3])
            starts_at = self.at(self.today + days) if days else self.now + timedelta(minutes=1)
            reasons = self.model.against(job, self.today)
            self.move(job, f"in {days} days", reasons, operations.book_visit, purpose="work", starts_at=starts_at)
            if not days and self.chance(0.7):
                self.set_clock(starts_at)
                self.visit(job)

    def visit(self, job=None):
        self.step = "visit"
        job = job or self.pick(job for job in self.model.jobs if job.state == "in hand" and self.booked(job))
        if job and (starts_at := self.booked(job).starts_at) <= self.now:
            result = {"status": "made"} if self.chance(0.8) else {"status": "aborted", "fault": "customer"}
            self.move(job, result["status"], [], operations.record_visit, **result)
            job.visit = self.day_of(starts_at) if result["status"] == "made" else None

    def day_of(self, moment):
        return self.terms.day(timezone.localdate(moment))

    def visit_on(self, job, day):
        return self.at(day) if day > job.made else self.order(job).submitted_at

    def complete(self, job=None):
        waiting = [job for job in self.model.jobs if job.state in ("in hand", "reopened")]
        ready = [job for job in waiting if not binding(self.model.against(job, self.today))]
        job = job or self.pick(ready if ready and self.chance(0.75) else waiting)
        if not job or ((booked := self.booked(job)) and booked.starts_at > self.now):
            return
        self.quote(job)
        visit, given = self.day_of(booked.starts_at) if booked else job.visit, {}
        if visit is None and not job.done and job.service in ON_SITE and self.chance(0.3):
            visit = self.random.randint(job.made, self.today)
            given["worked_at"] = self.visit_on(job, visit)
        completed = self.random.randint(visit or job.made, self.today) if self.chance(0.4) else self.today
        if completed != self.today:
            given["completed_on"] = self.terms.date(completed)
        day = visit or (job.done.day if job.done and job.service in (*ON_SITE, "C1") and not given else completed)
        updates = job.done.updates if job.done else not self.chance(0.3 if self.model.against(job, day) else 0.03)
        done = Completion(day, completed, self.outcome(job, day), job.meter, updates)
        self.step = "complete again" if job.done or job.was_undone else "complete"
        if self.finish(job, done, visit, operations.complete_request, update_supply_point=updates, **given):
            job.state = "completed"
            self.bites[f"completed {job.service}"] += 1
            # These are too rare to leave to chance.
            for fact, way in (("new_meter_serial", "serial"), ("closing_read", "reads"), ("closing_read", "reads")):
                if fact in job.done.found and self.bites[f"amend the {way}"] < 2:
                    self.check_register()
                    self.note_markers()
                    self.amend(job, way)

    def finish(self, job, done, visit, operation, /, **given):
        """Completes or amends it, giving only the facts that differ."""
        if not self.model.register(job=job, done=done).reads_rise():
            reads = {name: self.read_for(done.day) for name in done.found if name.endswith("_read")}
            done = replace(done, found=done.found | reads)
        was = job.done.found if job.done else {}
        facts = {name: done.found.get(name) for name in was | done.found if was.get(name) != done.found.get(name)}
        if done.meter != job.meter:
            facts["meter_serial"] = self.model.register().meters[done.meter].serial
        if operation is not operations.correct_visit:
            given["facts"] = self.typed(facts)
            if operation is operations.complete_request:  # As its page does, since a null there says nothing.
                given["facts"] = {name: CLEARED if value is None else value for name, value in given["facts"].items()}
        elif facts:
            return False
        reasons = self.model.against_completing(job, done, visit)
        self.move(job, f"{done}, visit {visit}, giving {list(given)}", reasons, operation, **given)
        self.model.record(job, done)
        job.visit, job.meter = visit, done.meter
        return True

    def amend(self, job=None, way=None):
        of = METER_WORK if self.chance(0.5) else None
        if not (job := job or self.job_in("completed", "closed", of=of) or self.job_in("completed", "closed")):
            return
        done, visit, given = job.done, job.visit, {}
        ways = {"date": True, "visit": job.service in ON_SITE, "finding": True}
        ways |= {"serial": "new_meter_serial" in done.found, "reads": job.service in METER_WORK}
        others = [key for key in self.model.register(job=job).in_place(done.day) if key != job.meter]
        ways["meter"] = job.service in METER_WORK and others
        way = way or self.rarest([name for name, applies in ways.items() if applies], "amend the ")
        if way == "date":
            completed = self.random.randint(visit or job.made, self.today)
            given["completed_on"] = self.terms.date(completed)
            done = replace(
                done, completed=completed, day=done.day if visit or completed == done.completed else completed
            )
        elif way == "visit":
            visit = self.random.randint(job.made, done.completed)
            given["worked_at"], done = self.visit_on(job, visit), replace(done, day=visit)
        elif way == "meter":
            done = replace(done, meter=self.pick(others))
        elif way == "reads" and "closing_read" in done.found and self.bites["amend the reads"] % 2:
            done = replace(done, found={name: each for name, each in done.found.items() if name != "closing_read"})
        elif way == "finding":
            done = replace(done, found=self.outcome(job, done.day))
        else:
            better = (
                {"new_meter_serial": self.serial()} if way == "serial" else {"closing_read": self.read_for(done.day)}
            )
            done = replace(done, found=done.found | better)
        if done != job.done or visit != job.visit:
            self.step = f"amend the {way}"
            self.finish(job, done, visit, operations.amend_completion, text="It was wrong", **given)

    def correct_visit(self):
        job = self.job_in("completed", "closed")
        if job and job.visit and (day := self.random.randint(job.made, job.done.completed)) != job.visit:
            given = {"visit": self.order(job).visits.get(status="made"), "starts_at": self.visit_on(job, day)}
            given |= {"status": "made", "text": "It was another day"}
            self.finish(job, replace(job.done, day=day), day, operations.correct_visit, **given)

    def undo(self):
        if job := self.job_in("completed", "closed", "reopened"):
            reasons = self.model.against_completing(job, None, None)
            self.move(job, "", reasons, operations.undo_completion, text="It was never done")
            self.model.record(job, None)
            # The manual does not say which of its visits it keeps.
            made = self.order(job).visits.filter(status="made").first()
            job.state, job.visit, job.was_undone = "in hand", made and self.day_of(made.starts_at), True

    def reopen(self):
        if job := self.job_in("completed"):
            self.move(job, "", [], operations.reopen_request, text="Look again", by=job.retailer)
            job.state = "reopened"

    def close(self):
        if job := self.job_in("completed"):
            self.move(job, "", [], operations.close_request, by=job.retailer)
            job.state = "closed"

    def cancel(self):
        if job := self.job_in("new", "in hand"):
            reasons = [Maybe("the work has been done")] * (job.visit is not None)
            self.move(job, "", reasons, operations.cancel_request, text="Not wanted")
            job.state = "cancelled"

    def point_at_meter(self):
        job, register = self.job_in("new", "in hand", of=BOUND), self.model.register()
        if job and (key := self.pick(key for key in register.in_place(self.today) if key != job.meter)):
            reasons = [Maybe(each) for each in self.model.obstacles(job, job.visit or self.today, key)]
            self.move(job, key, reasons, operations.choose_meter, serial=register.meters[key].serial)
            job.meter, job.stated = key, None

    def settle(self):
        job = self.pick(job for job in self.model.jobs if job.stated and job.state in ("new", "in hand", "completed"))
        if (
            job
            and (meter := self.model.register().meters.get(job.meter))
            and meter.size != job.stated
            and self.model.is_size_known(job.meter)
        ):
            right = self.pick(["register", "request", "request"])
            self.move(job, f"for the {right}", [], operations.settle_discrepancy, right=right)
            if right == "request":
                self.model.add([("correct", job.meter, None, job.stated)])
            job.stated = None

    # The supply point's own pages

    def by_hand(self, changes, operation, **arguments):
        self.attempt(changes, self.model.register(*changes).clashes, operation, **arguments)
        self.model.add(changes)

    def switch(self, day=None):
        if day is None:
            when, days = self.pick([("on the day", 0), ("backdated", -1), ("in future", 1)])
            day, self.step = self.today + days * self.random.randint(1, 8), f"switch {when}"
            self.switches.append(day)
        (code,) = set(RETAILERS) - {self.model.register().on("retailer", day)}
        given = {"supply_point": self.point(), "day": self.terms.date(day), "retailer": self.world.retailers[code]}
        self.by_hand([("change", "retailer", day, code)], supply.change_supply_point, **given)

    def undo_switch(self):
        retailers = self.model.register().days("retailer")
        if day := self.pick(day for day in self.switches if retailers[day] != retailers[day - 1]):
            self.switch(day)

    def protect(self):
        point, is_protected = self.point(), not self.model.is_protected
        self.step = "protect" if is_protected else "end protection"
        premises = {name: getattr(point.premises, name) for name in ("name", "address", "postcode")}
        self.attempt("", [], supply.change_premises, supply_point=point, **premises, is_protected=is_protected)
        self.model.is_protected = is_protected

    def exchange(self):
        day = self.today - self.pick([0, 0, 2, 5])
        if key := self.pick(self.model.register().in_place(day)):
            serial, size, last = self.serial(), self.pick([None, *SIZES]), self.read_for(day)
            changes = [("read", key, day, last), ("exchange", key, serial, day, serial, size)]
            given = {
                "new_meter": supply.NewMeter(serial=serial, size_mm=size),
                "day": self.terms.date(day),
                "final_read": last,
            }
            if self.model.register(*changes).reads_rise():
                self.by_hand(changes, supply.exchange_meter, meter=self.meter(key), **given)

    def read(self):
        day = self.today - self.pick([0, 0, 1, 4, 20])
        if key := self.pick(self.model.register().in_place(day)):
            change = ("read", key, day, value := self.read_for(day))
            if self.model.register(change).reads_rise():
                self.by_hand([change], supply.record_read, meter=self.meter(key), day=self.terms.date(day), value=value)

    # Time, jobs and money

    def wait(self):
        self.set_clock(self.at(min(self.today + self.pick([1, 1, 2, 3, 9]), LAST_DAY), 9))
        self.say()

    def run_jobs(self):
        run_jobs(now=self.now)
        self.note_markers(jobs_have_run=True)
        self.check_stops()

    def jobs(self):
        self.say()
        self.run_jobs()

    def bill(self):
        self.step, month = "bill", self.terms.date(self.today - self.pick([0, 30])).replace(day=1)
        month = min(month, (self.terms.date(self.today).replace(day=1) - timedelta(1)).replace(day=1))
        self.say(f"{month:%B}")
        by = {"wholesaler": self.wholesaler, "month": month, "actor": None, "now": self.now}
        supply.charge_month(**by)
        self.run_jobs()
        invoice_month(**by)
        self.bites["bill"] += 1

    def look(self):
        self.step = "look"
        self.say()
        for retailer in RETAILERS:
            self.check_answers(retailer)
