"""What docs/requests.md says that each process checks and changes. It imports nothing of Sluice."""

from dataclasses import dataclass, replace

from tests.workorders.stateful.register import CONNECTED, DAYS, GONE, OFF, Register

METER_WORK = ("B3", "B5", "B7", "B10")
BOUND = (*METER_WORK, "C1")
FOR_DEBT = ("I1", "I7")
DISCONNECTIONS = ("I1", "I5", "I7")
RECONNECTIONS = ("I8", "I10", "I11")
ON_SITE = ("B1", *METER_WORK, *DISCONNECTIONS, *RECONNECTIONS)
TARIFF_CHANGES = ("H3", "H4", "H5")
NO_CHANGE = ("impractical", "not_upheld", "data_correct")


class Maybe(str):
    """A reason for which Sluice may refuse, but need not. Any other reason obliges it to."""


@dataclass(frozen=True)
class Completion:
    day: int
    completed: int
    found: dict
    meter: str | None
    updates: bool = True


@dataclass(eq=False)
class Job:
    """`visit` is the day of a visit made for the work, and `stated` a size that differs from the register's."""

    name: str
    service: str
    retailer: str
    made: int
    asked: dict
    meter: str | None = None
    stated: int | None = None
    state: str = "new"
    visit: int | None = None
    done: Completion | None = None
    was_undone: bool = False

    def __str__(self):
        return f"{self.name} {self.service}"


class Site:
    """The log holds each hand change and each completion, in the order in which they were first recorded."""

    def __init__(self, terms, opening):
        self.terms, self.log, self.jobs, self.is_protected = terms, [opening], [], False
        self.reads, self.withdrawn_reads, self.resized = [], [], set()

    def register(self, *more, job=None, done=None):
        """As it stands; or with `more` changes; or had the `job` been completed as `done`, or else never."""
        entries = [*self.log, *([job] if job and job not in self.log else []), more]
        changes = []
        for entry in entries:
            changes += self.changes_of(entry, done if entry is job else entry.done) if isinstance(entry, Job) else entry
        # Another value for the same day is a correction, so the read that was given last stands.
        gone = self.withdrawn_reads + (self.reads_withdrawn_by(job, done) if job else [])
        reads = [each for each in changes if each[0] == "read" and each not in gone]
        reads.sort(key=lambda read: self.reads.index(read) if read in self.reads else len(self.reads))
        return Register([each for each in changes if each[0] != "read"] + reads)

    def reads_withdrawn_by(self, job, done):
        """A meter that was never fitted takes the reads of its first day with it. Only a later one is in the way."""
        if not job.done or any(each[0] in ("fit", "exchange") for each in self.changes_of(job, done)):
            return []
        return [each for each in self.reads if each[:3] == ("read", job.name, job.done.day) and each[3]]

    def add(self, changes):
        self.log.append(changes)
        self.reads += changes
        self.note_resizing(changes)

    def note_resizing(self, changes):
        self.resized |= {each[1] for each in changes if each[0] == "correct" and each[3]}

    def is_size_known(self, key):
        """The manual does not say whether a new meter follows a correction of the one that it took its size from."""
        old = self.register().meters[key].sized_as
        return not old or (old not in self.resized and self.is_size_known(old))

    def record(self, job, done):
        was, now = self.changes_of(job, job.done), self.changes_of(job, done)
        self.withdrawn_reads += self.reads_withdrawn_by(job, done)
        self.reads = [each for each in self.reads if each in now or each not in was]
        self.reads += [each for each in now if each not in was]
        self.note_resizing(now)
        job.done = done
        if not done:
            self.log.remove(job)
        elif job not in self.log:
            self.log.append(job)

    def changes_of(self, job, done):
        if not done or not done.updates or done.found.get("finding") in NO_CHANGE:
            return []
        if job.service in ("B1", *METER_WORK):
            return self.meter_changes(job, done)
        facts, day = job.asked | done.found, done.day
        if job.service in DISCONNECTIONS:
            return [("disconnect", day, GONE if facts.get("permanent") else OFF)]
        if job.service in RECONNECTIONS:
            return [("reconnect", day)]
        if job.service == "C1":
            band = [("change", "band", day, facts["band"])] if "band" in facts else []
            return [("correct", done.meter, facts.get("correct_serial"), facts.get("correct_size_mm")), *band]
        if facts.get("allowance_for") == "leak":
            return [("allow", facts["allowance_from"], facts["allowance_to"], facts["allowance_m3"])]
        if job.service == "H1":
            return [("change", "non_return_percent", facts["allowance_from"], facts["non_return_percent"])]
        day = facts.get("effective_on", job.made)
        if "sic_band" in facts:
            return [("change", "basis", day, "assessed")]
        return [("change", name, day, facts[name]) for name in ("band", "rateable_value") if name in facts]

    def meter_changes(self, job, done):
        found, day, changes = done.found, done.day, []
        serial, size = found.get("new_meter_serial"), job.asked.get("meter_size_mm")
        if "closing_read" in found:
            changes.append(("read", done.meter, day, found["closing_read"]))
        if job.service == "B1":
            changes += [("fit", job.name, day, serial, size), ("start_metering", day, self.terms.bands[0])]
        elif serial:
            changes.append(("exchange", done.meter, job.name, day, serial, size if job.service == "B7" else None))
        elif found.get("meter_tested") == "taken_away":
            changes.append(("remove", done.meter, day))
        if serial:
            changes.append(("read", job.name, day, found.get("opening_read", 0)))
        return changes

    def forbidden(self, job):
        """Why a disconnection cannot go ahead by any route."""
        if job.service in FOR_DEBT and self.is_protected:
            yield "the premises are protected"
        if job.service in DISCONNECTIONS:
            retailers = self.register().days("retailer")
            if job.visit is not None:
                if job.retailer not in (retailers[job.visit], retailers[-1]):
                    yield "the visit was after a switch"
                elif set(retailers[job.made :]) - {job.retailer}:
                    yield Maybe("the retailer changed, so there can be no further visit")
            elif retailers[-1] != job.retailer:
                yield "the retailer changed, or is about to"
            elif set(retailers[job.made :]) != {job.retailer}:
                yield Maybe("the retailer changed, and changed back")

    def obstacles(self, job, day, meter):
        """Work on site is judged on its day, and a C1 or H request on the day that it was made."""
        register, service = self.register(job=job), job.service
        day = day if service in ON_SITE else job.made
        meters, connection = register.in_place(day), register.on("connection", day)
        if service in ("B1", "H2", "H3") and meters:
            yield "there is a meter"
        if service in (*METER_WORK, "H1") and not meters:
            yield "there is no meter"
        if service in BOUND and meter and meter not in meters:
            yield "its meter is not there" if service in METER_WORK else Maybe("its meter is not there")
        if service in RECONNECTIONS and connection != OFF:
            yield "the supply is not temporarily disconnected"
        if service in DISCONNECTIONS and connection != CONNECTED:
            yield Maybe("the work is no longer needed")
        if connection == GONE:
            yield Maybe("the work is no longer needed")
        if service == "H1":
            yield from self.allowance_obstacles(job, register)
        if service in TARIFF_CHANGES:
            yield from self.tariff_obstacles(job, register)
        yield from self.earlier_work(job)

    def allowance_obstacles(self, job, register):
        first, last = job.asked["allowance_from"], job.asked.get("allowance_to", job.made)
        if set(register.days("retailer")[first : last + 1]) != {job.retailer}:
            yield "the days are not the retailer's own"
        claims = [each for each in self.jobs if each is not job and each.state != "cancelled"]
        for other in (each.asked for each in claims if each.asked.get("allowance_for") == "leak"):
            if other["allowance_from"] <= last and first <= other["allowance_to"]:
                yield Maybe("the days are already allowed for")
        if not register.in_place(first):
            yield Maybe("there is no meter")

    def tariff_obstacles(self, job, register):
        day = job.asked.get("effective_on", job.made)
        if register.on("retailer", day) != job.retailer:
            yield Maybe("the change would start after a switch")
        for _, thing, _, value in self.changes_of(job, Completion(day, day, {}, None)):
            if register.on(thing, day) == value:
                yield Maybe("the work is no longer needed")
            if register.on("basis", day) != ("metered" if thing == "band" else "unmeasured"):
                yield Maybe("the tariff cannot price the new facts")

    def earlier_work(self, job):
        others = [each for each in self.jobs if each is not job]
        if job.service == "H2" or "sic_band" in job.asked:
            surveys = [each for each in others if each.done and each.done.found.get("finding") == "impractical"]
            if not surveys:
                yield "no B1 has found a meter impractical"
            elif any(each.state == "reopened" for each in surveys):
                yield Maybe("the B1's finding is disputed")
        if job.service == "H2" and any(each.service == "H2" and each.state != "cancelled" for each in others):
            yield Maybe("there is another claim")
        if job.service in RECONNECTIONS and any(
            each.service in DISCONNECTIONS and each.done and each.done.completed >= job.made for each in others
        ):
            yield Maybe("the supply has been cut off afresh")
        if job.service in self.terms.not_repeated and any(each.service == job.service and each.done for each in others):
            yield Maybe("it was done too recently")

    def against(self, job, today):
        """Why it cannot be made, accepted or booked."""
        if job.done:
            return [Maybe(reason) for reason in (*self.forbidden(job), *self.obstacles(job, job.done.day, job.meter))]
        now = list(self.obstacles(job, today, job.meter))
        if job.visit is None:
            return [*self.forbidden(job), *now]
        return [*self.forbidden(job), *map(Maybe, [*now, *self.obstacles(job, job.visit, job.meter)])]

    def against_completing(self, job, done, visit):
        """Why it cannot be completed or amended as `done`, or undone if that is None."""
        after = self.register(job=job, done=done)
        reasons = [*after.clashes, *self.relying_on(job, done)]
        if not done:
            if job.service in (*DISCONNECTIONS, *RECONNECTIONS) and self.changes_of(job, job.done):
                reasons += [Maybe("later work has changed the connection")] * self.later_connection_work(job)
            return reasons
        checks = list(self.obstacles(job, done.day, done.meter))
        is_change = self.changes_of(job, done) and self.changes_of(job, done) != self.changes_of(job, job.done)
        if is_change and job.service == "B1" and not job.done and self.register().in_place(DAYS):
            reasons.append("there is a meter")
        if is_change and job.service in (*DISCONNECTIONS, *RECONNECTIONS):
            others = [each.done for each in self.jobs if each is not job and each.service[0] == "I"]
            if any(each and each.updates and each.day > done.day for each in others):
                reasons.append(Maybe("later work has changed the connection"))
        if not job.done:
            reasons += self.forbidden(replace(job, visit=visit))
        else:
            reasons += map(Maybe, self.forbidden(job))
        if job.service in DISCONNECTIONS and is_change and after.on("retailer", done.day) != job.retailer:
            reasons.append("the supply was another retailer's on that day")
        return reasons + (checks if is_change and not job.done else [*map(Maybe, checks)])

    def relying_on(self, job, done):
        """A band or a contribution may rely on a B1, and a later correction of a meter on a C1."""
        if not job.done or job.done == done:
            return
        others = [each for each in self.jobs if each is not job and each.done]
        if job.service == "B1" and any(each.service in ("H2", "C1", *TARIFF_CHANGES) for each in others):
            yield Maybe("later work relies on it")
        if job.service == "C1" and any(each.service == "C1" and each.meter == job.meter for each in others):
            yield Maybe("later work relies on it")

    def later_connection_work(self, job):
        later = [each for each in self.log[self.log.index(job) + 1 :] if each in self.jobs]
        return any(each.service in (*DISCONNECTIONS, *RECONNECTIONS) and each.done.updates for each in later)

    def wrongly_off(self, job, today):
        """Whether a completed disconnection must be flagged; or None, if the manual leaves it open."""
        register, day = self.register(), job.done.day
        is_wrong = (job.service in FOR_DEBT and self.is_protected) or register.on("retailer", day) != job.retailer
        if register.on("connection", today) == CONNECTED:
            return False
        if is_wrong:
            return True if job.done.updates and not self.later_connection_work(job) else None
        return False
