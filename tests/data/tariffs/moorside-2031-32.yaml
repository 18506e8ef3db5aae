# An invented wholesaler, in the form that docs/writing-a-tariff.md describes.
code: moorside
year: 2031-32
title: Moorside Water wholesale charges 2031/32
wholesaler: moorside
wholesaler_name: Moorside Water (specimen)
starts: 2031-04-01
ends: 2032-03-31

terms:
  working_hours: {start: "07:30", end: "15:30"}
  cancellation_notice: {length: 2, unit: business_days}
  service_level_business_days: 15
  labour_rates: [crew]

facts:
  - {name: moorland, label: The site is on open moorland, help: The crew needs a four-wheel drive.}

bands:
  - {value: dale, label: Under 2 Ml, services: [metered-water], from_m3: 0, to_m3: 2000}
  - {value: fell, label: 2 Ml or more, services: [metered-water], from_m3: 2000}

rates:
  - group: Site work
    clause: 7
    columns: {abortive: abortive visit}
    rows:
      - [7.01, Fit a meter indoors, 95.50, 25.00]
      - [7.02, Fit a meter outdoors, 240.00, 45.00]
      - [7.10, Moorland supplement, 38.00]
      - [7.20, Test a meter, 130.00, 25.00]
      - [crew, Crew of two, 82.00, {unit: hour}]
  - group: Water
    clause: 3
    rows:
      - [fixed, Fixed charge, 73.20, {unit: year}]
      - [dale, "Water, under 2 Ml a year", 1.2500, {unit: m³}]
      - [fell, "Water, 2 Ml a year or more", inferred 0.9957, {unit: m³}]
      - [quarry, Raw water for the quarry, missing, {unit: m³}]
      - [share, Share of the volume charged, 100, {parameter: yes, unit: per cent}]

tables:
  - name: fitting
    description: Fitting a meter
    by: [meter_size_mm]
    across: fitting
    headings: [internal, not internal]
    rows:
      - [up to 25, 7.01, 7.02]
    otherwise: quote
  - name: water
    by: [band]
    rows: [[dale, dale], [fell, fell]]

rule_groups:
  - name: job
    rules:
      - {when: {aborted: yes}, charge: $job, column: abortive, stop: yes}
      - {charge: $job, reason: The price for this job.}
      - {when: {moorland: yes}, charge: 7.10}

services:
  - code: B1
    name: Fit a meter
    process: B1
    rules:
      - {when: {out_of_hours: yes}, refuse: Crews do not go out after hours., clause: 7.5}
      - {use: job, inputs: {job: fitting}}
  - code: B3
    name: Test a meter
    process: B3
    choices: {finding: [accurate, faulty]}
    rules:
      - {when: {finding: accurate}, use: job, inputs: {job: 7.20}}
      - {when: {finding: faulty}, waive: 7.20, reason: The meter was faulty.}
  - code: metered-water
    name: Metered water
    kind: supply
    rules:
      - {charge: fixed}
      - {charge: water, quantity: volume_m3 * rate(share) / 100}

examples:
  - name: An outdoor meter on the moor
    service: B1
    facts: {meter_size_mm: 20, fitting: external_private, moorland: yes}
    net: 278.00
  - name: February, with 40 m³
    service: metered-water
    facts: {band: dale, volume_m3: 40, from: 2032-02-01, to: 2032-02-29}
    net: 55.80
  - name: A large meter
    service: B1
    facts: {meter_size_mm: 80, fitting: internal}
    status: quote_required
