# Invented, and as small as the model. The standing charge is a whole number of pence a day.
code: tiny
year: 2022-23
title: A tiny tariff
wholesaler: tiny
starts: 2022-04-01
ends: 2023-03-31

facts:
  - {name: survey, label: Survey, type: choice, default: none, choices: {none: None, shallow: Shallow, deep: Deep}}
  - {name: tests, label: Tests, type: count, minimum: 0, default: 0}

bands:
  - {value: low, label: Low, services: [metered-water], from_m3: 0, to_m3: 2000}
  - {value: high, label: High, services: [metered-water], from_m3: 2000}

rates:
  - clause: 1
    rows:
      - [shallow, Shallow survey, 80.00]
      - [deep, Deep survey, 125.50]
      - [test, Test, 30.25]
      - [standing, Standing charge, 365.00, {unit: year}]
      - [low, "Water, low band", 1.2345, {unit: m³}]
      - [high, "Water, high band", 0.9957, {unit: m³}]

tables:
  - {name: surveys, by: [survey], rows: [[shallow, shallow], [deep, deep]]}
  - {name: water, by: [band], rows: [[low, low], [high, high]]}

rule_groups:
  - {name: survey, rules: [{when: {survey: not none}, charge: surveys}]}

services:
  - code: inspect
    name: Inspect a supply
    rules:
      - {use: survey}
      - {when: {tests: at least 1}, charge: test, quantity: tests}
  - code: metered-water
    name: Metered water
    kind: supply
    rules:
      - {charge: standing}
      - {charge: water, quantity: volume_m3}

examples:
  - {name: A deep survey and two tests, service: inspect, facts: {survey: deep, tests: 2}, net: 186.00}
  - name: June, with 100 m³
    service: metered-water
    facts: {band: low, volume_m3: 100, from: 2022-06-01, to: 2022-06-30}
    net: 153.45
