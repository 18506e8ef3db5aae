"""A made-up market of any size, written by SQL in seconds. Import it once Django is set up."""

from datetime import date

from django.db import connection, transaction
from django.db.models import F
from django.utils import timezone

from charges.engine import TariffDocument
from charges.supply.models import Meter, Read, Usage
from charges.supply.models.bulk import Among
from charges.supply.operations.usage import COLUMNS, Metered, store_usage, work_out_usage
from charges.supply.queries.usage import readings_of
from charges.tariffs.operations.loading import publish_document
from portal.accounts.models import Retailer, Wholesaler
from portal.core.months import add_months
from tests.fixtures.parties import make_party
from tests.fixtures.tariffs import shipped_document

MONTH = date(2022, 6, 1)
RETAILERS = 12
MIX = (
    "70% metered (read monthly, mid-month or not at all; 1% exchanged), 22% unmeasured, 8% assessed; "
    f"4% vacant; 2% switch between {RETAILERS} retailers mid-month"
)
STRUCTURES_MIX = (
    "23% then made sewerage, paired with a water meter that returns 95% (half of them in another job's range); "
    "of the metered water, 2% sub-meters, 10% seasonal and 5% with a block that adds up over the year"
)

# `roll(n, salt, sides)` is a die that always falls the same way for supply point n.
REGISTER = """
CREATE FUNCTION pg_temp.roll(n bigint, salt int, sides int) RETURNS int IMMUTABLE LANGUAGE sql
RETURN (hashint8extended(n, salt) & 2147483647) % sides;

INSERT INTO supply_premises (id, wholesaler_id, name, address, postcode, is_protected)
SELECT n, {wholesaler}, 'Premises ' || n, n || ' High Street', 'ZZ' || n % 99 || ' ' || n % 10 || 'ZZ', false
FROM generate_series(1, {size}) n;

-- SPIDs are not in the order of their ids, as they would not be after years of registrations.
INSERT INTO supply_supplypoint (id, spid, wholesaler_id, premises_id)
SELECT n, '3' || lpad((n::bigint * 7368787 % 100000000)::text, 8, '0') || '0W10', {wholesaler}, n
FROM generate_series(1, {size}) n;

INSERT INTO supply_period (supply_point_id, starts, until, retailer_id, is_vacant, connection, reason, services)
SELECT n, starts, until, {first_retailer} + (pg_temp.roll(n, 1, {retailers}) + turn) % {retailers},
    pg_temp.roll(n, 2, 100) < 4, 'connected', '',
    CASE WHEN kind < 70 THEN jsonb_build_object('metered-water', jsonb_build_object('region', region, 'band',
            CASE WHEN kind > 3 THEN '0-3' WHEN region = 'east' THEN '5-25' WHEN kind > 0 THEN '3-50' ELSE '50+' END))
        WHEN kind < 92 THEN jsonb_build_object('unmeasured-water', jsonb_strip_nulls(jsonb_build_object(
            'region', region, 'rateable_value', (20 + pg_temp.roll(n, 3, 5000))::text, 'area', CASE region
            WHEN 'central' THEN (ARRAY['colne', 'lee', 'rickmansworth', 'north-surrey'])[1 + n % 4] END)))
        ELSE jsonb_build_object('assessed-water', jsonb_build_object('region', region, 'meter_size_mm', '15',
            'sic_band', (1 + n % 4)::text, 'people', (1 + pg_temp.roll(n, 3, 40))::text)) END
FROM generate_series(1, {size}) n,
    LATERAL (SELECT pg_temp.roll(n, 4, 100) AS kind, pg_temp.roll(n, 5, 100) < 2 AS switches,
        (ARRAY['central', 'central', 'central', 'east', 'southeast'])[1 + pg_temp.roll(n, 6, 5)] AS region,
        date '2022-06-02' + pg_temp.roll(n, 7, 28) AS switch_day) facts,
    LATERAL (VALUES (0, date '2022-04-01', CASE WHEN switches THEN switch_day ELSE '9999-12-31' END),
        (1, switch_day, '9999-12-31')) periods (turn, starts, until)
WHERE turn = 0 OR switches;

INSERT INTO supply_meter (supply_point_id, serial, maker, size_mm, former_sizes, digits, service, yearly_estimate_m3,
    fitted_on, removed_on)
SELECT n, n || '-' || turn, '', (ARRAY[15, 15, 15, 20, 25, 40, 50, 100])[1 + pg_temp.roll(n, 8, 8)], '{{}}', 6, '',
    400 + pg_temp.roll(n, 9, 2000), fitted_on, removed_on
FROM generate_series(1, {size}) n,
    LATERAL (SELECT CASE WHEN pg_temp.roll(n, 10, 100) = 0 THEN date '2022-06-20' END AS exchanged) facts,
    LATERAL (VALUES (0, date '2022-04-01', exchanged), (1, exchanged, NULL)) meters (turn, fitted_on, removed_on)
WHERE pg_temp.roll(n, 4, 100) < 70 AND fitted_on IS NOT NULL;

SELECT setval('supply_premises_id_seq', {size}), setval('supply_supplypoint_id_seq', {size});
ANALYZE supply_meter;
"""

STRUCTURES = """
CREATE TEMPORARY TABLE pairs AS
SELECT n AS sewerage, water, spid FROM generate_series(3, {size}, 3) n,
    LATERAL (SELECT CASE WHEN n % 2 = 0 THEN n - 1 ELSE (n - 1 + {size} / 6 * 3) % ({size} / 3 * 3) END AS water) far
    JOIN supply_supplypoint ON id = water
WHERE pg_temp.roll(water, 4, 100) < 70;

DELETE FROM supply_meter USING pairs WHERE supply_point_id = sewerage;
UPDATE supply_period SET services = '{{"metered-wastewater": {{}}}}', paired_spid = spid FROM pairs
WHERE supply_point_id = sewerage;
UPDATE supply_period SET services = jsonb_set(services, '{{metered-water,plan}}',
    CASE WHEN pg_temp.roll(supply_point_id, 14, 100) < 10 THEN '"seasonal"' ELSE '"blocks"' END::jsonb)
WHERE services ? 'metered-water' AND pg_temp.roll(supply_point_id, 14, 100) < 15;

INSERT INTO supply_meterperiod (supply_point_id, meter_id, starts, until, return_percent, main_meter_id,
    main_supply_point_id)
SELECT m.supply_point_id, m.id, '0001-01-01', '9999-12-31', paired.percent, main.id, main.supply_point_id
FROM supply_meter m
    LEFT JOIN (SELECT DISTINCT water, 95 AS percent FROM pairs) paired ON water = m.supply_point_id
    LEFT JOIN supply_meter main ON main.supply_point_id = m.supply_point_id - 3 AND main.fitted_on = '2022-04-01'
        AND pg_temp.roll(m.supply_point_id, 15, 100) < 3
WHERE water IS NOT NULL OR main.id IS NOT NULL;

-- The rows that were replaced would otherwise leave the periods out of order on disk.
CLUSTER supply_period USING period_ends_once;
"""

# Invented additions to the shipped year, which has none of these.
MORE_TARIFF = {
    "facts": [
        {
            "name": "plan",
            "label": "Plan",
            "type": "choice",
            "source": "supply_point",
            "default": "usual",
            "choices": {"usual": "Usual", "seasonal": "Seasonal", "blocks": "Yearly blocks"},
        }
    ],
    "seasons": [
        {"value": "summer", "label": "Summer", "starts": "1 May"},
        {"value": "winter", "label": "Winter", "starts": "1 October"},
    ],
    "rates": [
        {"ref": "peak", "description": "Summer or upper rate", "amount": "1.3579", "unit": "m³"},
        {"ref": "foul", "description": "Sewerage", "amount": "1.7531", "unit": "m³"},
        {"ref": "foul-fixed", "description": "Sewerage standing charge", "amount": "61.17", "unit": "year"},
    ],
    "services": [
        {
            "code": "metered-wastewater",
            "name": "Sewerage",
            "kind": "supply",
            "rules": [{"charge": "foul-fixed", "per": "meter"}, {"charge": "foul", "quantity": "volume_m3"}],
        }
    ],
}
BLOCK = {"when": {"plan": "blocks"}, "quantity": "volume_m3", "over": "year"}
MORE_WATER_RULES = [
    {"when": {"plan": "seasonal", "season": "summer"}, "charge": "peak", "quantity": "volume_m3", "stop": True},
    {**BLOCK, "charge": "volumetric", "up_to": "300"},
    {**BLOCK, "charge": "peak", "above": "300", "stop": True},
]

READS = """
INSERT INTO supply_read (meter_id, day, value, status, doubt, recorded_at)
SELECT id, day, (day - fitted_on) * (10 + pg_temp.roll(id, 11, 900)) / 100, 'accepted', '', now()
FROM supply_meter, LATERAL (SELECT pg_temp.roll(id, 12, 10) AS habit) facts,
    LATERAL (SELECT fitted_on AS day UNION SELECT removed_on UNION
        SELECT (date '2022-05-01' + CASE WHEN habit < 5 THEN 0 ELSE pg_temp.roll(id, 13, 27) END
            + months * interval '1 month')::date FROM generate_series(0, CASE habit WHEN 9 THEN 0 ELSE 2 END) months
    ) days
WHERE day BETWEEN fitted_on AND coalesce(removed_on, day);
"""

# What recording those reads would have stored. `seed` checks a sample of it against the real thing.
USAGE = """
INSERT INTO supply_usage (supply_point_id, meter_id, service, size_mm, starts, until, litres, days, is_estimate, basis)
SELECT supply_point_id, m.id, '', size_mm, coalesce(day, fitted_on), coalesce(next_day, '9999-12-31'),
    1000 * coalesce(next_value - value, CASE WHEN day > fitted_on THEN value END, yearly_estimate_m3),
    coalesce(next_day - day, nullif(day - fitted_on, 0), 365), next_day IS NULL,
    concat('|', coalesce(day, fitted_on), '|', coalesce(next_day, '9999-12-31'), '|',
        day || ' ' || value, '|', next_day || ' ' || next_value, '|', serial)
FROM supply_meter m LEFT JOIN (
    SELECT meter_id, day, value, lead(day) OVER reads AS next_day, lead(value) OVER reads AS next_value
    FROM supply_read WINDOW reads AS (PARTITION BY meter_id ORDER BY day)) r ON meter_id = m.id
WHERE day IS DISTINCT FROM removed_on OR day IS NULL
ORDER BY m.id, day;
"""


def seed(size, *, reads=True, structures=False):
    """Returns the wholesaler of `size` supply points, with its tariff loaded."""
    wholesaler = make_party(Wholesaler, "affinity", "Affinity Water (specimen)")
    retailers = [make_party(Retailer, f"retailer-{n}", f"Retailer {n} (specimen)") for n in range(RETAILERS)]
    publish_document(document=_tariff(structures), summary="Loaded for a benchmark", now=timezone.now())
    figures = {"size": size, "wholesaler": wholesaler.pk, "first_retailer": retailers[0].pk, "retailers": RETAILERS}
    with connection.cursor() as cursor:
        with transaction.atomic():
            # The rows are right by construction, so their foreign keys need not be checked one by one.
            cursor.execute("SET LOCAL session_replication_role = replica; SET LOCAL work_mem = '256MB'")
            register = (REGISTER + (STRUCTURES if structures else "")).format(**figures)
            cursor.execute(register + (READS if reads else "") + USAGE)
        cursor.execute("VACUUM ANALYZE")
    _check_usage()
    return wholesaler


def _tariff(structures):
    data = shipped_document("affinity/2022-23").model_dump(mode="json")
    if structures:
        water = next(service for service in data["services"] if service["code"] == "metered-water")
        water["rules"][-1:-1] = MORE_WATER_RULES
        data |= {section: [*data.get(section, []), *more] for section, more in MORE_TARIFF.items()}
    return TariffDocument.model_validate(data)


def change_reads(count):
    """Raises the month's closing read on so many meters, spread over the market. It leaves the billing to a run."""
    closing = list(Read.objects.filter(day=add_months(MONTH, 1)).order_by("meter").values_list("pk", flat=True))
    reads = Read.objects.filter(Among("pk", closing[:: len(closing) // count][:count]))
    changed = reads.update(value=F("value") + 5)
    store_usage(Metered(meter, readings_of(meter)) for meter in Meter.objects.filter(pk__in=reads.values("meter")))
    return changed


def _check_usage():
    meters = list(Meter.objects.order_by("pk")[:300])
    usage = Usage.objects.filter(supply_point__lte=meters[-1].supply_point_id).values_list(*COLUMNS)
    seeded = set(usage.all())
    for meter in meters:
        work_out_usage(meter)
    assert set(usage.all()) == seeded, "the seeded usage is not what the reads give"
