"""Years of requests for the page benchmark: a few made by the real operations, and the rest copied from them in SQL."""

from datetime import timedelta
from io import StringIO

from django.core.management import call_command
from django.db import connection
from django.utils import timezone

from charges.supply.models import FormerName, Period, Premises, SupplyPoint
from charges.tariffs.queries import tariff_named
from portal.accounts.models import Retailer, Wholesaler
from portal.accounts.roles import Role
from tests.fixtures.parties import make_party, make_user
from tests.fixtures.requests import B1_FACTS, accepted, complete, visit
from tests.fixtures.supply import REGISTERED, UNMEASURED, make_supply_point
from tests.fixtures.tariffs import publish_copy_for
from workorders import operations
from workorders.models import Event, Visit

FIRST_ID = 10_000
REQUESTS_PER_POINT = 4
JOBS_INVOICED = 200
FIRST_WORDS = ["Mill", "Station", "Riverside", "Oak", "Bridge", "Castle", "Market"]
TRADES = ["Bakery", "Laundry", "Garage", "Inn", "Dairy", "Nursery", "Printers", "Surgery", "Café", "Brewery", "Stables"]
ROADS = ["Street", "Road", "Lane"]
SERVICES = ["B1", "B3", "B5", "B5", "B7", "C1", "C1", "H1", "I1"]
OPEN_STATES = [
    "submitted",
    "accepted",
    "accepted",
    "visit_scheduled",
    "visit_made",
    "information_requested",
    "accepted",
]


def pick(values, by="n"):
    return f"(ARRAY{list(values)!r})[1 + ({by}) % {len(values)}]"


def word(seed):
    """Seven letters that few other rows have."""
    return f"initcap(translate(left(md5(({seed})::text), 7), '0123456789', 'ioulmnrstw'))"


def search_text(name, address):
    return f"translate(lower(concat(' ', {name}, ' ', {address}, ' ')), 'é', 'e')"


def copy(row, first, last, *, step=1, **columns):
    """One copy of `row` for each n from `first` to `last`, with `columns` as SQL on n in place of its own."""
    meta = type(row)._meta
    names = [field.column for field in meta.concrete_fields if not field.primary_key or "id" in columns]
    values = [columns.get(name, f'original."{name}"') for name in names]
    quoted = ", ".join(map(connection.ops.quote_name, names))
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {meta.db_table} ({quoted}) SELECT {', '.join(values)} FROM {meta.db_table} original, "
            f"generate_series({first}::bigint, {last}, {step}) n WHERE original.id = {row.pk}"
        )


class History:
    """All at one wholesaler, with 20 retailers, 11 people on the desk and 30 technicians. One request in 47 is open."""

    def __init__(self, final_size, requests_per_point=REQUESTS_PER_POINT):
        self.final_size, self.size, self.per_point = final_size, 0, requests_per_point
        self.wholesaler = make_party(Wholesaler, "affinity", "Affinity Water (specimen)")
        self.retailers = [make_party(Retailer, f"retailer-{n}", f"Retailer {n}") for n in range(20)]
        self.desk = [make_user(self.wholesaler, Role.DESK, name=f"Desk {n}") for n in range(11)]
        self.technicians = [make_user(self.wholesaler, Role.TECHNICIAN, name=f"Technician {n}") for n in range(30)]
        self.finance = make_user(self.wholesaler, Role.FINANCE)
        self.retailer_user = make_user(self.retailers[0], Role.RETAILER)
        call_command("load_tariffs", stdout=StringIO())
        publish_copy_for(tariff_named("affinity/2022-23"), timezone.localdate())
        self.order = self._real_work()
        days = {"starts": REGISTERED, "until": REGISTERED + timedelta(365)}
        self.former_name = FormerName.objects.create(supply_point=self.order.supply_point, name="The Old Forge", **days)

    def _real_work(self):
        order = accepted(make_supply_point(self.wholesaler, self.retailers[0], UNMEASURED))
        visit(order, "2022-06-10 10:00", Visit.Purpose.SURVEY)
        visit(order, "2022-06-14 10:00")
        complete(order)
        days = {"submitted_on": order.submitted_on, "completed_on": order.completed_on}
        for number in range(JOBS_INVOICED):
            job = operations.FinishedWork(
                supply_point=order.supply_point, service="B1", reference=f"JOB-{number}", facts=B1_FACTS, **days
            )
            operations.record_finished_work(work=job, actor=None, now=order.updated_at + timedelta(hours=1))
        call_command("invoice", "--wholesaler", "affinity", "--month", "2022-06", stdout=StringIO())
        return order

    def grow_to(self, size):
        first, last = FIRST_ID + self.size, FIRST_ID + size - 1
        points = (FIRST_ID + self.size // self.per_point, FIRST_ID + size // self.per_point - 1)
        self._add_supply_points(*points)
        self._add_requests(first, last, point=f"({points[0]} + n * 7919 % {points[1] - points[0] + 1})")
        self.size = size
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")

    def _retailer_of(self, point):
        return pick([retailer.pk for retailer in self.retailers], point)

    def _add_supply_points(self, first, last):
        point = self.order.supply_point
        name = f"{word('n')} || ' ' || {pick(FIRST_WORDS)} || ' ' || {pick(TRADES)}"
        address = f"1 + n % 40 || ' ' || {word('-n / 40')} || ' ' || {pick(ROADS, 'n / 40')} || ' Sampleton'"
        postcode = "'ZZ' || n % 97 || ' ' || n / 97 % 10 || chr(65 + (n / 970 % 26)::int) || 'Z'"
        copy(
            Premises.objects.get(pk=point.premises_id),
            first,
            last,
            id="n",
            name=name,
            address=address,
            search_text=search_text(name, address),
            postcode=postcode,
        )
        copy(
            SupplyPoint.objects.get(pk=point.pk),
            first,
            last,
            id="n",
            premises_id="n",
            spid="3000000000 + n * 10 || 'W10'",
        )
        copy(
            Period.objects.filter(supply_point=point).last(),
            first,
            last,
            supply_point_id="n",
            starts="date '2020-04-01'",
            retailer_id=self._retailer_of("n"),
        )
        copy(point.meters.get(), first, last, supply_point_id="n", serial="'H' || 10000000 + n * 7368787 % 90000000")
        # One in 23 has been renamed.
        was = f"{word('n + 0.5')} || ' ' || {pick(TRADES, 'n / 3')}"
        names = {"name": was, "search_text": search_text(was, address)}
        copy(self.former_name, first, last, step=23, supply_point_id="n", **names)

    def _add_requests(self, first, last, point):
        is_open = "n % 47 = 0"
        over_five_years = f"({FIRST_ID + self.final_size} - n) * 1800 / {self.final_size}"
        age = f"CASE WHEN {is_open} THEN n % 41 ELSE 35 + {over_five_years} END"
        day = f"(current_date - ({age})::int)"
        copy(
            self.order,
            first,
            last,
            id="n",
            reference="'RQ-' || 100000 + n",
            retailer_reference="'Ref/' || n",
            supply_point_id=point,
            retailer_id=self._retailer_of(point),
            service=pick(SERVICES),
            process=pick(SERVICES),
            state=f"CASE WHEN {is_open} THEN {pick(OPEN_STATES)} WHEN n % 503 = 0 THEN 'rejected' "
            "WHEN n % 101 = 0 THEN 'completed' ELSE 'closed' END",
            assignee_id=f"CASE WHEN n % 13 > 1 THEN {pick([person.pk for person in self.desk])} END",
            submitted_at=f"{day} + time '09:00'",
            clock_started_on=day,
            due_on=f"{day} + 31",
            completed_on=f"CASE WHEN NOT {is_open} THEN {day} + 20 END",
            on_time=f"CASE WHEN NOT {is_open} THEN n % 11 > 0 END",
            pricing=f"CASE WHEN {is_open} THEN 'not_due' WHEN n % 5003 = 0 THEN 'held' ELSE 'priced' END",
            batch_id="NULL",
        )
        for event in Event.objects.filter(order=self.order)[:3]:
            copy(event, first, last, order_id="n")
        starts = f"{day} + 10 + time '08:00' + n / 7 % 4 * interval '2 hours'"
        copy(
            self.order.visits.last(),
            first,
            last,
            step=2,
            order_id="n",
            starts_at=starts,
            ends_at=f"{starts} + interval '2 hours'",
            status=f"CASE WHEN {day} + 10 >= current_date THEN 'booked' ELSE 'made' END",
            # A third go to the technicians, which gives each about three a day. The rest are contractors'.
            assigned_to_id=f"CASE WHEN n % 3 = 0 THEN {pick([each.pk for each in self.technicians], 'n / 6')} END",
            technician="'Crew ' || n % 5",
        )
