"""What must hold of Sluice, whatever has happened."""

import re
from collections import defaultdict
from itertools import groupby
from unittest.mock import ANY

from django.apps import apps

from tests.workorders.stateful.model import BOUND, DISCONNECTIONS, Maybe
from tests.workorders.stateful.register import DAYS

TABLES = (
    *("supply.Period", "supply.Meter", "supply.Read", "supply.Usage", "supply.VolumeAdjustment", "jobs.Job"),
    *("workorders.WorkOrder", "workorders.Visit", "workorders.Event", "billing.ChargeBatch"),
)
MARKER = re.compile(r"SN\d{3}X|Customer-\w+|\b\d{3}\.\d{3}\b")


def stored():
    return {table: list(apps.get_model(table).objects.order_by("pk").values_list()) for table in TABLES}


def stretches(days):
    """Each value with its first day."""
    return [(next(run)[0], value) for value, run in groupby(enumerate(days), key=lambda each: each[1])]


def tariff(basis, band, rateable_value, non_return):
    detail = {"metered": band, "unmeasured": rateable_value}.get(basis)
    return basis, detail and str(detail), non_return and str(non_return)


class Checks:
    """A part of `History`."""

    def expected_register(self):
        register = self.model.register()
        facts = map(register.days, ("basis", "band", "rateable_value", "non_return_percent"))
        return {
            "meters": {
                each.serial: (
                    each.fitted,
                    each.removed,
                    each.size if self.model.is_size_known(key) else ANY,
                    each.reads,
                )
                for key, each in register.meters.items()
            },
            "retailer": stretches(register.days("retailer")),
            "connection": stretches(register.days("connection")),
            "services": stretches(map(tariff, *facts)),
            "allowances": sorted(register.allowances),
        }

    def actual_register(self):
        day, point = self.terms.day, self.point()
        days, meters = [], {}
        for period in point.periods.select_related("retailer"):
            ((code, facts),) = [each for each in period.services.items() if each[0].endswith("-water")]
            non_return = period.services.get("metered-wastewater", {}).get("non_return_percent")
            priced = tariff(code.removesuffix("-water"), facts.get("band"), facts.get("rateable_value"), non_return)
            days += [(period.retailer.code, period.connection, priced)] * (min(day(period.until), DAYS) - len(days))
        for meter in point.meters.all():
            assert meter.serial not in meters, f"{meter.serial} is on the register twice"
            reads = {day(read.day): read.value for read in meter.reads.accepted()}
            meters[meter.serial] = day(meter.fitted_on), day(meter.removed_on), meter.size_mm, reads
        allowances = [(day(a.first_day), day(a.last_day), -a.volume_m3) for a in point.adjustments.exclude(litres=0)]
        dated = dict(zip(("retailer", "connection", "services"), map(stretches, zip(*days, strict=True)), strict=True))
        return {"meters": meters, **dated, "allowances": sorted(allowances)}

    def check_register(self):
        actual = self.actual_register()
        for part, expected in self.expected_register().items():
            assert actual[part] == expected, f"The {part} differ.\nSluice: {actual[part]}\nReplay: {expected}"

    def check_stops(self):
        """Once jobs have run."""
        for job in self.model.jobs:
            order = self.order(job)
            if job.done and job.service in DISCONNECTIONS and job.state != "reopened":
                flagged = self.model.wrongly_off(job, self.today)
                assert flagged in (None, bool(order.stop_reason)), f"{job} is flagged “{order.stop_reason}”"
                self.bites["a disconnection flagged afterwards"] += bool(flagged)
            elif job.state in ("new", "in hand"):
                reasons = self.model.against(job, self.today)
                assert reasons or not order.stop_reason, f"{job} is stopped for no reason: {order.stop_reason}"
                assert order.stop_reason or not binding(reasons), f"{job} is not stopped, though {reasons}"
                self.bites["a request stopped"] += bool(order.stop_reason)
                if binding(self.model.forbidden(job)):
                    assert not order.visits.filter(status="booked", starts_at__gt=self.now), f"{job} keeps its visit"

    def standing_markers(self):
        """The days that each read and serial on record belongs to."""
        days = defaultdict(set)
        for job in self.model.jobs:
            for value in job.done.found.values() if job.done else ():
                days[str(value)].add(job.done.day)
        for meter in self.model.register().meters.values():
            days[meter.serial] |= {meter.fitted, *range(meter.fitted, meter.removed or DAYS)}
            for day, value in meter.reads.items():
                # The read on the day of a switch closes one retailer's days and opens the other's.
                days[str(value)] |= {day - 1, day}
        return days

    def note_markers(self, *, jobs_have_run=False):
        """What a retailer could rightly see, it may go on seeing until jobs have run, or once it is taken back."""
        standing, retailers = self.standing_markers(), self.model.register().days("retailer")
        self.standing |= standing
        for job in self.model.jobs:
            # A wrong read or serial moves with the work that it was given for.
            self.given[job] |= set(map(str, job.done.found.values())) if job.done else set()
            for marker in self.given[job] - standing.keys() if job.done else ():
                self.standing[marker] = {job.done.day}
        for marker, days in self.standing.items():
            owners = {retailers[day] for day in days}
            self.readers[marker] = owners if jobs_have_run and marker in standing else owners | self.readers[marker]

    def check_words(self, retailer, where, text):
        for marker in {each for each in MARKER.findall(text) if each in self.readers or each[0].isalpha()}:
            at = text.find(marker)
            context = " ".join(text[max(at - 150, 0) : at + 60].split())
            is_own = marker in self.typed_by[retailer] or retailer in self.readers[marker]
            assert is_own, f"{retailer} sees {marker} at {where}: {context}"
            self.bites["a marker rightly seen"] += 1

    def check_answers(self, retailer):
        api, browser = self.world.clients(retailer)
        point = f"supply-points/{self.spid}"
        asked = [(api, f"/api/v1/{path}/") for path in ("requests", "reads", point, f"{point}/inherited-requests")]
        asked += [
            (api, f"/api/v1/{point}/services/"),
            (browser, f"/{point}/"),
            (browser, f"/requests/new/{self.spid}/B5/"),
        ]
        for job in self.model.jobs:
            path = f"/requests/{self.orders[job]}/"
            if job.retailer == retailer:
                asked += [(api, f"/api/v1{path}{more}") for more in ("", "events/")]
                if job.service in ("B1", "H1", *BOUND):
                    asked += [(browser, path)] + [(api, f"/api/v1{path}estimate/")] * (job.service == "H1")
            else:
                assert api.get(f"/api/v1{path}").status_code == 404
        for client, path in asked:
            response = client.get(path)
            assert response.status_code == 200 or "/requests/W" not in path or "estimate" in path, path
            self.check_words(retailer, path, response.text)


def binding(reasons):
    return [reason for reason in reasons if not isinstance(reason, Maybe)]
