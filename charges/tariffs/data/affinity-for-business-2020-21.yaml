code: affinity-for-business
year: 2020-21
title: Affinity for Business retail charges 2020/21
kind: retail
wholesaler: affinity
wholesaler_name: Affinity Water Limited
starts: 2020-04-01
ends: 2021-03-31
source: Affinity for Business (Retail) Limited, Charges Scheme 2020/21 for Affinity Water customers.
notes:
  - These are a retailer's default charges to its end customers, not a wholesaler's.
  - Each part of the document numbers its paragraphs from 1, so a clause names its part. The references are ours.
  - Rates are used as printed. The scheme has no threshold of rateable value, and no relief for vacancy or fire supplies.
  - Water is zero-rated unless the customer is in SIC 1980 divisions 1 to 5. That the other charges are standard-rated is an assumption.

terms:
  vat_percent: 20

facts:
  - name: area
    label: Charging area
    type: choice
    source: supply_point
    choices: {colne: Colne, lee: Lee, rickmansworth: Rickmansworth, north-surrey: North Surrey}
  - name: industrial
    label: The customer is in an industry that pays VAT on water
    source: supply_point
    help: Divisions 1 to 5 of the 1980 classification, which cover energy, mining, manufacturing and construction.
  - {name: standby, label: It is a standby supply, source: supply_point}
  - {name: pools, label: "Swimming pools, sprinklers and ponds", type: count, source: supply_point}
  - name: occupiers
    label: Occupiers
    type: count
    source: supply_point
    help: Only for premises that are charged by occupancy.
  - {name: yearly_m3, label: Assessed yearly use, type: number, unit: m³, source: rules}
  - name: account_charge
    label: What is charged for
    type: choice
    choices:
      agency: Passing a debt to a collection agency
      turn_off: A debt visit that turns the supply off
      turn_on: A debt visit that turns the supply on
      rejected_payment: A returned cheque or rejected direct debit
      refund_check: Tracing a refund cheque
      reprint: Reprinting and posting a bill
      statement: Any other account or statement

bands:
  - {value: 0-0.5, label: Standard (up to 0.5 Ml), services: [metered-water, assessed-water], from_m3: 0, to_m3: 500}
  - {value: 0.5-3, label: Standard (0.5 to 3 Ml), services: [metered-water, assessed-water], from_m3: 500, to_m3: 3000}
  - {value: 0.5+, label: "Standard (over 0.5 Ml, half-yearly or assessed)", services: [metered-water, assessed-water]}
  - {value: 3-5, label: Mid user (3 to 5 Ml), services: [metered-water], from_m3: 3000, to_m3: 5000}
  - {value: 5-50, label: Mid user (5 to 50 Ml), services: [metered-water], when: {region: not east}, from_m3: 5000, to_m3: 50000}
  - {value: 50+, label: Large user (over 50 Ml), services: [metered-water], when: {region: not east}, from_m3: 50000}
  - {value: 5-25, label: Mid user (5 to 25 Ml), services: [metered-water], when: {region: east}, from_m3: 5000, to_m3: 25000}
  - {value: 25-50, label: Mid user (25 to 50 Ml), services: [metered-water], when: {region: east}, from_m3: 25000, to_m3: 50000}
  - {value: 50-100, label: Large user (50 to 100 Ml), services: [metered-water], when: {region: east}, from_m3: 50000, to_m3: 100000}
  - {value: 100+, label: Large user (over 100 Ml), services: [metered-water], when: {region: east}, from_m3: 100000}

rates:
  - group: Metered charges in Central
    clause: Metered 18
    unit: year
    vat: zero
    columns: {monthly: billed monthly, half-yearly: billed half-yearly}
    rows:
      - [central-15, Standing charge for a meter of 12 to 15 mm, n/a, 83.16, 33.24]
      - [central-20, Standing charge for a meter of 19 to 21 mm, n/a, 107.76, 43.08]
      - [central-25, Standing charge for a meter of 25 mm, n/a, 113.16, 45.24]
      - [central-30, Standing charge for a meter of 30 to 32 mm, n/a, 123.84, 123.84]
      - [central-40, Standing charge for a meter of 38 to 40 mm, n/a, 146.16, 146.16]
      - [central-50, Standing charge for a meter of 50 mm, n/a, 177.60, 177.60]
      - [central-65, Standing charge for a meter of 65 mm, n/a, 289.20, 289.20]
      - [central-80, Standing charge for a meter of 75 to 80 mm, n/a, 353.16, 353.16]
      - [central-100, Standing charge for a meter of 100 mm, n/a, 416.04, 416.04]
      - [central-150, Standing charge for a meter of 150 mm, n/a, 467.16, 467.16]
      - [central-200, Standing charge for a meter of 200 mm, n/a, 467.16, 467.16]
      - [central-field, Standing charge for a metered field supply, n/a, 33.24, 33.24]
      - [central-50+-fixed, Large user fixed charge (over 50 Ml), 16260.00]
      - [central-standby, Standby charge, 19679.04]
      - [central-0-0.5, Water (0 to 0.5 Ml), 1.1526, {unit: m³}]
      - [central-0.5-3, Water (0.5 to 3 Ml), 0.9613, {unit: m³}]
      - [central-3-5, Water (3 to 5 Ml), 0.8820, {unit: m³}]
      - [central-5-50, Water (5 to 50 Ml), 0.8820, {unit: m³}]
      - [central-50+, Water (over 50 Ml), 0.5568, {unit: m³}]
      - [central-0.5+, "Water (over 0.5 Ml, billed half-yearly)", 0.9613, {unit: m³}]
  - group: Metered charges in East
    clause: Metered 18
    unit: year
    vat: zero
    columns: {monthly: billed monthly, half-yearly: billed half-yearly}
    rows:
      - [east-15, Standing charge for a meter of 12 to 15 mm, n/a, 83.16, 33.24]
      - [east-20, Standing charge for a meter of 20 mm, n/a, 107.76, 43.08]
      - [east-25, Standing charge for a meter of 25 mm, n/a, 113.16, 45.24]
      - [east-40, Standing charge for a meter of 40 mm, n/a, 146.16, 146.16]
      - [east-50, Standing charge for a meter of 50 mm, n/a, 177.60, 177.60]
      - [east-80, Standing charge for a meter of 80 mm, n/a, 353.16, 353.16]
      - [east-100, Standing charge for a meter of 100 mm, n/a, 416.04]
      - [east-150, Standing charge for a meter of 150 mm, n/a, 467.16]
      - [east-100+-fixed, Large user fixed charge (over 100 Ml), 30530.04]
      - [east-50-100-fixed, Large user fixed charge (50 to 100 Ml), 17820.00]
      - [east-25-50-fixed, Mid user fixed charge (25 to 50 Ml), 8214.96]
      - [east-0-0.5, Water (0 to 0.5 Ml), 1.9389, {unit: m³}]
      - [east-0.5-3, Water (0.5 to 3 Ml), 1.6306, {unit: m³}]
      - [east-3-5, Water (3 to 5 Ml), 1.6080, {unit: m³}]
      - [east-5-25, Water (5 to 25 Ml), 1.4290, {unit: m³}]
      - [east-25-50, Water (25 to 50 Ml), 1.1004, {unit: m³}]
      - [east-50-100, Water (50 to 100 Ml), 0.9083, {unit: m³}]
      - [east-100+, Water (over 100 Ml), 0.7812, {unit: m³}]
      - [east-0.5+, "Water (over 0.5 Ml, billed half-yearly)", 1.6306, {unit: m³}]
  - group: Metered charges in Southeast
    clause: Metered 18
    unit: year
    vat: zero
    columns: {monthly: billed monthly, half-yearly: billed half-yearly}
    rows:
      - [southeast-15, Standing charge for a meter of 12 to 15 mm, n/a, 83.16, 33.24]
      - [southeast-20, Standing charge for a meter of 20 mm, n/a, 107.76, 43.08]
      - [southeast-25, Standing charge for a meter of 25 mm, n/a, 113.16, 45.24]
      - [southeast-30, Standing charge for a meter of 30 mm, n/a, n/a, 123.84]
      - [southeast-40, Standing charge for a meter of 40 mm, n/a, 146.16, 146.16]
      - [southeast-50, Standing charge for a meter of 50 mm, n/a, 177.60, 177.60]
      - [southeast-80, Standing charge for a meter of 80 mm, n/a, 353.16, 353.16]
      - [southeast-100, Standing charge for a meter of 100 mm, n/a, 416.04, 416.04]
      - [southeast-150, Standing charge for a meter of 150 mm, n/a, n/a, 467.16]
      - [southeast-field, Standing charge for a metered field supply, n/a, n/a, 33.24]
      - [southeast-0-0.5, Water (0 to 0.5 Ml), 2.0557, {unit: m³}]
      - [southeast-0.5-3, Water (0.5 to 3 Ml), 1.7342, {unit: m³}]
      - [southeast-3-5, Water (3 to 5 Ml), 1.5996, {unit: m³}]
      - [southeast-5-50, Water (5 to 50 Ml), 1.5966, {unit: m³, note: Used as printed. The band below it costs 1.5996.}]
      - [southeast-50+, Water (over 50 Ml), 1.1498, {unit: m³}]
      - [southeast-0.5+, "Water (over 0.5 Ml, billed half-yearly)", 1.7342, {unit: m³}]
  - group: Assessed charges
    clause: Assessed 10
    unit: year
    vat: zero
    rows:
      - [central-assessed-15, Assessed standing charge in Central for 12 to 15 mm, 33.30]
      - [central-assessed-20, Assessed standing charge in Central for 19 to 21 mm, 43.20]
      - [central-assessed-25, Assessed standing charge in Central for 25 mm, 45.30]
      - [central-assessed-30, Assessed standing charge in Central for 30 mm, 123.84]
      - [central-assessed-40, Assessed standing charge in Central for 38 to 40 mm, 146.16]
      - [central-assessed-50, Assessed standing charge in Central for 50 mm, 177.60]
      - [east-assessed, Assessed standing charge in East, 33.30]
      - [southeast-assessed, Assessed standing charge in Southeast, 33.30]
      - [central-assessed-low, Assessed water in Central (up to 0.5 Ml), 1.1526, {unit: m³}]
      - [central-assessed-high, Assessed water in Central (over 0.5 Ml), 0.9613, {unit: m³}]
      - [east-assessed-low, Assessed water in East (up to 0.5 Ml), 1.9389, {unit: m³}]
      - [east-assessed-high, Assessed water in East (over 0.5 Ml), 1.6306, {unit: m³}]
      - [southeast-assessed-low, Assessed water in Southeast (up to 0.5 Ml), 2.0557, {unit: m³}]
      - [southeast-assessed-high, Assessed water in Southeast (over 0.5 Ml), 1.7342, {unit: m³}]
      - [central-occupiers-1, Occupancy charge in Central for 1 occupier, 102.10]
      - [central-occupiers-2, Occupancy charge in Central for 2 occupiers, 157.60]
      - [central-occupiers-3, Occupancy charge in Central for 3 occupiers, 217.60]
      - [central-occupiers-4, Occupancy charge in Central for at least 4 occupiers, 277.70]
      - [east-occupiers-1, Occupancy charge in East for 1 occupier, 107.00]
      - [southeast-occupiers-1, Occupancy charge in Southeast for 1 occupier, 157.50]
      - [southeast-occupiers-3, Occupancy charge in Southeast for 3 occupiers, 472.40]
      - [southeast-occupiers-4, Occupancy charge in Southeast for 4 occupiers, 468.10]
  - group: Assessed use
    clause: Assessed 7 to 9
    unit: m³ a person a year
    parameter: yes
    rows:
      - [use-band-1, Assessed use in business band 1, 15]
      - [use-band-2, Assessed use in business band 2, 50]
      - [use-band-3, Assessed use in business band 3, 100]
      - [use-band-4, Assessed use in business band 4, 200]
      - [use-since-2000, Assessed use in Central for premises assessed since 2000, 15]
      - [use-full-time, Assessed use in Southeast for full-time staff with no canteen, 6]
      - [use-full-time-canteen, Assessed use in Southeast for full-time staff with a canteen, 10]
      - [use-part-time, Assessed use in Southeast for part-time staff with no canteen, 3]
      - [use-part-time-canteen, Assessed use in Southeast for part-time staff with a canteen, 5]
      - [use-resident, Assessed use in Southeast for a resident, 35]
  - group: Rateable value charges
    clause: Rateable value 8
    unit: year
    vat: zero
    rows:
      - [central-rv-standing, Unmeasured standing charge in Central, 49.00]
      - [east-rv-standing, Unmeasured standing charge in East, 49.00]
      - [southeast-rv-standing, Unmeasured standing charge in Southeast, 49.00]
      - [central-rv-field, Standing charge for an unmeasured field supply in Central, 33.30]
      - [colne-rv, Rateable value charge in Colne, 0.6065, {unit: £ of rateable value}]
      - [lee-rv, Rateable value charge in Lee, 0.7580, {unit: £ of rateable value}]
      - [rickmansworth-rv, Rateable value charge in Rickmansworth, 0.5901, {unit: £ of rateable value}]
      - [north-surrey-rv, Rateable value charge in North Surrey, 0.6244, {unit: £ of rateable value}]
      - [east-rv, Rateable value charge in East, 1.1409, {unit: £ of rateable value}]
      - [southeast-rv, Rateable value charge in Southeast, 1.9815, {unit: £ of rateable value}]
      - [central-pool, "Swimming pool, sprinkler or pond in Central", 85.30]
      - [east-pool, "Swimming pool, sprinkler or pond in East", 85.30]
      - [southeast-pool, "Swimming pool, sprinkler or pond in Southeast", 85.30]
  - group: Other charges
    clause: Other charges
    rows:
      - [agency, Passing a debt to a collection agency, 80.00]
      - [turn-off, A debt visit that turns the supply off, 60.00]
      - [turn-on, A debt visit that turns the supply on, 155.00]
      - [rejected-payment, A returned cheque or rejected direct debit, 15.00]
      - [refund-check, Tracing a refund cheque, 40.00]
      - [reprint, Reprinting and posting a bill, 9.50]
      - [statement, Any other account or statement, 30.00]

tables:
  - name: monthly-standing
    description: A standing charge billed monthly
    clause: Metered 18
    by: [region, field_supply, meter_size_mm]
    rows:
      - [central, yes, any, central-field/monthly]
      - [central, any, 12 to 15, central-15/monthly]
      - [central, any, 19 to 21, central-20/monthly]
      - [central, any, 25, central-25/monthly]
      - [central, any, 30 to 32, central-30/monthly]
      - [central, any, 38 to 40, central-40/monthly]
      - [central, any, 50, central-50/monthly]
      - [central, any, 65, central-65/monthly]
      - [central, any, 75 to 80, central-80/monthly]
      - [central, any, 100, central-100/monthly]
      - [central, any, 150, central-150/monthly]
      - [central, any, 200, central-200/monthly]
      - [east, any, 12 to 15, east-15/monthly]
      - [east, any, 20, east-20/monthly]
      - [east, any, 25, east-25/monthly]
      - [east, any, 40, east-40/monthly]
      - [east, any, 50, east-50/monthly]
      - [east, any, 80, east-80/monthly]
      - [east, any, 100, east-100/monthly]
      - [east, any, 150, east-150/monthly]
      - [southeast, any, 12 to 15, southeast-15/monthly]
      - [southeast, any, 20, southeast-20/monthly]
      - [southeast, any, 25, southeast-25/monthly]
      - [southeast, any, 40, southeast-40/monthly]
      - [southeast, any, 50, southeast-50/monthly]
      - [southeast, any, 80, southeast-80/monthly]
      - [southeast, any, 100, southeast-100/monthly]
    otherwise: quote
    note: A field supply's standing charge, where one is listed, takes the place of its meter's.
  - name: half-yearly-standing
    description: A standing charge billed half-yearly
    clause: Metered 18
    by: [region, field_supply, meter_size_mm]
    rows:
      - [central, yes, any, central-field/half-yearly]
      - [southeast, yes, any, southeast-field/half-yearly]
      - [central, any, 12 to 15, central-15/half-yearly]
      - [central, any, 19 to 21, central-20/half-yearly]
      - [central, any, 25, central-25/half-yearly]
      - [central, any, 30 to 32, central-30/half-yearly]
      - [central, any, 38 to 40, central-40/half-yearly]
      - [central, any, 50, central-50/half-yearly]
      - [central, any, 65, central-65/half-yearly]
      - [central, any, 75 to 80, central-80/half-yearly]
      - [central, any, 100, central-100/half-yearly]
      - [central, any, 150, central-150/half-yearly]
      - [central, any, 200, central-200/half-yearly]
      - [east, any, 12 to 15, east-15/half-yearly]
      - [east, any, 20, east-20/half-yearly]
      - [east, any, 25, east-25/half-yearly]
      - [east, any, 40, east-40/half-yearly]
      - [east, any, 50, east-50/half-yearly]
      - [east, any, 80, east-80/half-yearly]
      - [southeast, any, 12 to 15, southeast-15/half-yearly]
      - [southeast, any, 20, southeast-20/half-yearly]
      - [southeast, any, 25, southeast-25/half-yearly]
      - [southeast, any, 30, southeast-30/half-yearly]
      - [southeast, any, 40, southeast-40/half-yearly]
      - [southeast, any, 50, southeast-50/half-yearly]
      - [southeast, any, 80, southeast-80/half-yearly]
      - [southeast, any, 100, southeast-100/half-yearly]
      - [southeast, any, 150, southeast-150/half-yearly]
    otherwise: quote
    note: A field supply's standing charge, where one is listed, takes the place of its meter's.
  - name: user-fixed-charge
    description: Mid and large user fixed charge
    by: [region, band]
    rows:
      - [central, 50+, central-50+-fixed]
      - [east, 100+, east-100+-fixed]
      - [east, 50-100, east-50-100-fixed]
      - [east, 25-50, east-25-50-fixed]
    otherwise: none
  - name: volumetric
    description: Metered water
    by: [region, band, billing]
    rows:
      - [central, 0.5-3 or 0.5+, half-yearly, central-0.5+]
      - [central, 0-0.5, any, central-0-0.5]
      - [central, 0.5-3, any, central-0.5-3]
      - [central, 3-5, any, central-3-5]
      - [central, 5-50, any, central-5-50]
      - [central, 50+, any, central-50+]
      - [east, 0.5-3 or 0.5+, half-yearly, east-0.5+]
      - [east, 0-0.5, any, east-0-0.5]
      - [east, 0.5-3, any, east-0.5-3]
      - [east, 3-5, any, east-3-5]
      - [east, 5-25, any, east-5-25]
      - [east, 25-50, any, east-25-50]
      - [east, 50-100, any, east-50-100]
      - [east, 100+, any, east-100+]
      - [southeast, 0.5-3 or 0.5+, half-yearly, southeast-0.5+]
      - [southeast, 0-0.5, any, southeast-0-0.5]
      - [southeast, 0.5-3, any, southeast-0.5-3]
      - [southeast, 3-5, any, southeast-3-5]
      - [southeast, 5-50, any, southeast-5-50]
      - [southeast, 50+, any, southeast-50+]
    otherwise: invalid
    message: Monthly bills have no such band
  - name: assessed-standing
    description: An assessed standing charge
    clause: Assessed 10
    by: [region, meter_size_mm]
    rows:
      - [east, any, east-assessed]
      - [southeast, any, southeast-assessed]
      - [central, not given, central-assessed-15]
      - [central, 12 to 15, central-assessed-15]
      - [central, 19 to 21, central-assessed-20]
      - [central, 25, central-assessed-25]
      - [central, 30, central-assessed-30]
      - [central, 38 to 40, central-assessed-40]
      - [central, 50, central-assessed-50]
    otherwise: quote
    note: Assessed premises have no meter. Where no size is registered for one in Central, it pays the smallest charge.
  - name: assessed-water
    description: Assessed water
    by: [band, yearly_m3]
    across: region
    headings: [central, east, southeast]
    rows:
      - [not given, up to 500, central-assessed-low, east-assessed-low, southeast-assessed-low]
      - [not given, over 500, central-assessed-high, east-assessed-high, southeast-assessed-high]
      - [0-0.5, any, central-assessed-low, east-assessed-low, southeast-assessed-low]
      - [any, any, central-assessed-high, east-assessed-high, southeast-assessed-high]
    note: With no band registered, the assessed yearly use picks it.
  - name: occupancy
    description: An occupancy charge
    clause: Assessed 10
    by: [region, occupiers]
    rows:
      - [central, 1, central-occupiers-1]
      - [central, 2, central-occupiers-2]
      - [central, 3, central-occupiers-3]
      - [central, at least 4, central-occupiers-4]
      - [east, 1, east-occupiers-1]
      - [southeast, 1, southeast-occupiers-1]
      - [southeast, 3, southeast-occupiers-3]
      - [southeast, 4, southeast-occupiers-4]
    otherwise: quote
  - name: use-by-business
    description: Assessed use for each person
    clause: Assessed 7 and 8
    by: [sic_band]
    rows: [[1, use-band-1], [2, use-band-2], [3, use-band-3], [4, use-band-4], [5, quote]]
    message: The yearly use has to be found by inspection
  - name: use-of-full-timers
    description: Assessed use for full-time staff in Southeast
    by: [canteen]
    rows: [[no, use-full-time], [yes, use-full-time-canteen]]
  - name: use-of-part-timers
    description: Assessed use for part-time staff in Southeast
    by: [canteen]
    rows: [[no, use-part-time], [yes, use-part-time-canteen]]
  - name: unmeasured-standing
    description: Unmeasured standing charge
    by: [region, field_supply]
    rows:
      - [central, yes, central-rv-field]
      - [central, any, central-rv-standing]
      - [east, any, east-rv-standing]
      - [southeast, any, southeast-rv-standing]
  - name: rateable-value
    description: Rateable value charge
    by: [region, area]
    rows:
      - [central, colne, colne-rv]
      - [central, lee, lee-rv]
      - [central, rickmansworth, rickmansworth-rv]
      - [central, north-surrey, north-surrey-rv]
      - [east, any, east-rv]
      - [southeast, any, southeast-rv]
  - name: pool
    description: Swimming pool, sprinkler or pond
    by: [region]
    rows: [[central, central-pool], [east, east-pool], [southeast, southeast-pool]]
  - name: account-charges
    description: Other charges
    by: [account_charge]
    rows:
      - [agency, agency]
      - [turn_off, turn-off]
      - [turn_on, turn-on]
      - [rejected_payment, rejected-payment]
      - [refund_check, refund-check]
      - [reprint, reprint]
      - [statement, statement]

rule_groups:
  - name: vat
    rules:
      - {when: {industrial: yes}, vat: standard}

services:
  - code: metered-water
    name: Metered water
    kind: supply
    clause: Metered 1
    rules:
      - {use: vat}
      - when: {band: 0-0.5 or 0.5-3 or 0.5+, billing: half-yearly}
        charge: half-yearly-standing
        per: meter
        reason: The yearly charge for this supply, billed half-yearly.
      - unless: {band: 0-0.5 or 0.5-3 or 0.5+, billing: half-yearly}
        charge: monthly-standing
        per: meter
        reason: The yearly charge for this supply, billed monthly.
        note: Mid and large users are always billed monthly (paragraphs 10 and 15).
      - charge: user-fixed-charge
        per: site
        reason: The band's yearly charge.
        note: Paragraphs 12 and 17 put it on the premises, so one supply point pays it for them all.
      - {when: {region: central, standby: yes}, charge: central-standby, reason: It is a standby supply.}
      - {charge: volumetric, quantity: volume_m3, reason: The metered volume at the rate for its region and band.}
  - code: assessed-water
    name: Assessed water
    kind: supply
    clause: Assessed 1
    rules:
      - {use: vat}
      - when: {occupiers: over 0}
        charge: occupancy
        reason: The premises are charged by the number of occupiers.
        note: The document lists these charges and does not explain them. We take each to be the whole charge.
        stop: yes
      - {charge: assessed-standing, reason: The yearly charge for assessed premises.}
      - {when: {assessed_m3: given}, set: yearly_m3, value: assessed_m3, clause: Assessed 6}
      - when: {assessed_m3: not given, region: southeast}
        set: yearly_m3
        value: people * table(use-of-full-timers) + part_time * table(use-of-part-timers) + residents * rate(use-resident)
        clause: Assessed 9
      - when: {assessed_m3: not given, region: central, assessed_since_2000: yes}
        set: yearly_m3
        value: max(people + part_time + residents, 2) * rate(use-since-2000)
        clause: Assessed 7
      - when: {assessed_m3: not given, region: not southeast}
        unless: {region: central, assessed_since_2000: yes}
        set: yearly_m3
        value: (people + part_time + residents) * table(use-by-business)
        clause: Assessed 7 and 8
      - {charge: assessed-water, quantity: yearly_m3, reason: The assessed yearly use at the rate for its region and band.}
  - code: unmeasured-water
    name: Unmeasured water
    kind: supply
    clause: Rateable value 1
    rules:
      - {use: vat}
      - {charge: unmeasured-standing, reason: The yearly charge for premises charged by rateable value.}
      - {charge: rateable-value, quantity: rateable_value, reason: The rateable value at the rate for its area.}
      - {charge: pool, quantity: pools, reason: Each one adds a yearly charge.}
  - code: account-charge
    name: Debt collection and account charges
    clause: Other charges
    rules:
      - {charge: account-charges, reason: The price for this service.}

examples:
  - name: A small shop for a year
    service: metered-water
    facts: {region: central, band: 0-0.5, billing: half-yearly, meter_size_mm: 15, volume_m3: 100, from: 2020-04-01, to: 2021-03-31}
    net: 148.50
    figures: {vat: 0.00, gross: 148.50}
    note: The document prints no example. This one is model-derived from its tables, as 33.24 + 100 × 1.1526.
  - name: A factory for a year, with VAT
    service: metered-water
    facts: {region: east, band: 25-50, meter_size_mm: 80, volume_m3: 30000, industrial: yes, from: 2020-04-01, to: 2021-03-31}
    net: 41580.12
    figures: {vat: 8316.02, gross: 49896.14}
    note: Model-derived, as 353.16 + 8,214.96 + 30,000 × 1.1004.
