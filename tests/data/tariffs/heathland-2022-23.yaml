code: heathland
year: 2022-23
title: Heathland Water wholesale charges 2022/23
wholesaler: heathland
wholesaler_name: Heathland Water Limited
starts: 2022-04-01
ends: 2023-03-31
notes: [An invented wholesaler.]

terms:
  working_hours: {start: "08:30", end: "16:30"}
  service_level_business_days: 10

facts:
  - {name: remote_site, label: The site is off the road}
  - {name: track_km, label: Length of the track, type: number, unit: km, default: 0}

rates:
  - group: Metering
    clause: 3.1
    columns: {abortive: wasted visit}
    rows:
      - [T1, Test a small meter indoors, 84.20, 31]
      - [T2, Test a small meter outdoors, 112.60, 31]
      - [T3, Test a large meter, 240, 55]
  - group: Travel
    clause: 3.4
    rows:
      - [track, Travel along a track, 3.35, {unit: km}]
      - [free-track, Track that the price includes, 2, {unit: km, parameter: yes}]
      - [track-cap, Most charged for travel, 40]
  - group: Water
    clause: 2.1
    rows:
      - [water, Water, 1.4020, {unit: m³}]

tables:
  - name: testing
    description: Meter test
    by: [meter_size_mm]
    across: fitting
    headings: [internal, not internal]
    rows:
      - [up to 25, T1, T2]
      - [over 25 up to 80, T3, T3]
    otherwise: quote

rule_groups:
  - name: visit
    rules:
      - {when: {aborted: yes}, charge: $job, column: abortive, stop: yes}
      - {charge: $job}
      - {when: {remote_site: yes}, charge: track, quantity: track_km, above: rate(free-track), maximum: track-cap}

services:
  - code: B3
    name: Test a meter
    process: B3
    choices: {finding: [accurate, faulty]}
    rules:
      - {use: visit, inputs: {job: testing}}
      - {when: {finding: faulty}, waive_all: The meter was faulty., clause: 3.2}
  - code: metered-water
    name: Metered water
    kind: supply
    rules:
      - {charge: water, quantity: volume_m3}

examples:
  - name: Outdoors, 6.5 km along a track
    service: B3
    facts: {meter_size_mm: 20, fitting: external_private, remote_site: yes, track_km: 6.5, finding: accurate}
    net: 127.68
  - name: Travel stops at its most
    service: B3
    facts: {meter_size_mm: 50, fitting: internal, remote_site: yes, track_km: 30, finding: accurate}
    net: 280.00
