"""A tariff with round prices for each of the market's structures, and supply points on it."""

from collections import Counter
from datetime import date
from decimal import Decimal

from charges.billing.books import check_books
from charges.billing.models import Charge
from charges.supply.operations import NewMeter
from charges.supply.register import spids
from charges.tariffs.operations.loading import load_tariff
from tests.fixtures.jobs import run_jobs
from tests.fixtures.supply import JUNE, LATER, make_supply_point, read_meter

JULY, AUGUST = date(2022, 7, 1), date(2022, 8, 1)
# A yearly price of £365 is £1 a day.
TARIFF = """\
code: CODE
year: 2022-23
title: Round prices
wholesaler: CODE
starts: 2022-04-01
ends: 2023-03-31
facts:
  - {name: plan, label: Plan, type: choice, source: supply_point, default: flat,
     choices: {flat: Flat, seasonal: Seasonal, allowance: Free allowance, large: Large}}
seasons:
  - {value: summer, label: Summer, starts: 21 June}
  - {value: winter, label: Winter, starts: 1 October}
rates:
  - rows:
      - [water, Water, 1, {unit: m³}]
      - [peak, Summer water, 3, {unit: m³}]
      - [raw, Raw water, 0.5, {unit: m³}]
      - [foul, Sewerage, 2, {unit: m³}]
      - [effluent, Effluent, 5, {unit: m³}]
      - [small, Small meter, 365, {unit: year}]
      - [big, Big meter, 3650, {unit: year}]
      - [site, Large site, 36500, {unit: year}]
tables:
  - {name: sizes, by: [meter_size_mm], rows: [[up to 25, small], [over 25, big]]}
services:
  - code: metered-water
    name: Water
    kind: supply
    rules:
      - {charge: sizes}
      - {when: {plan: large}, unless: {status: vacant, volume_m3: 0}, charge: site, per: site}
      - {when: {plan: allowance}, charge: water, quantity: volume_m3, above: 100, over: year, stop: yes}
      - {when: {plan: seasonal, season: summer}, charge: peak, quantity: volume_m3, stop: yes}
      - {charge: water, quantity: volume_m3}
  - {code: metered-non-potable, name: Raw water, kind: supply, rules: [{charge: raw, quantity: volume_m3}]}
  - code: metered-wastewater
    name: Sewerage
    kind: supply
    rules:
      - {charge: sizes}
      - {when: {plan: large, meter_size_mm: over 10}, charge: site, per: site}
      - {charge: foul, quantity: "max(volume_m3 - effluent_m3, 0)"}
  - {code: trade-effluent, name: Effluent, kind: supply, rules: [{charge: effluent, quantity: volume_m3}]}
"""


def publish_round_prices(wholesaler):
    return load_tariff(content=TARIFF.replace("CODE", wholesaler.code).encode(), name="round.yaml", now=LATER)[0]


def water_point(wholesaler, retailer, m3=None, *, facts=None, meter=None, **details):
    """With one 15 mm meter that passes `m3` in June."""
    meters = [NewMeter(**{"serial": "W", "size_mm": 15, "digits": 5, **(meter or {})})]
    services = {"metered-water": facts or {}}
    point = make_supply_point(wholesaler, retailer, services, **{"meters": meters, "day": JUNE, **details})
    if m3 is not None:
        read_meter(point, {JUNE: 0, JULY: m3})
    return point


def sewerage_point(wholesaler, retailer, water, services=None, **details):
    details = {"spid": spids.make(water.spid[:9], "S"), "paired_spid": water.spid, "day": JUNE, "meters": [], **details}
    return make_supply_point(wholesaler, retailer, services or {"metered-wastewater": {}}, **details)


def charged(point, month=JUNE):
    """Pounds by rate, once the queued recharges have run. The books must be in order."""
    run_jobs()
    assert check_books() == []
    pounds = Counter()
    for charge in Charge.objects.filter(spid=point.spid, batch__month=month).select_related("explanation"):
        pounds[charge.explanation.ref] += Decimal(charge.amount_pence) / 100
    return {ref: amount for ref, amount in pounds.items() if amount}
