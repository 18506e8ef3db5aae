code: ashmere
year: 2023-24
title: Ashmere Sewerage wholesale charges 2023/24
source: Invented. It bills sewerage in part of Wendle's area, and has no seasons.
wholesaler: ashmere
wholesaler_name: Ashmere Sewerage (specimen)
starts: 2023-04-01
ends: 2024-03-31

rates:
  - group: Sewerage
    clause: 1.1
    unit: year
    vat: zero
    rows:
      - [M1, Meter of up to 25 mm, 53.29]
      - [M2, Larger meter, 211.87]
      - [V, Sewage, 1.8713, {unit: m³}]
      - [H, Highway drainage, 0.2339, {unit: day}]

tables:
  - {name: meter, by: [meter_size_mm], rows: [[up to 25, M1], [over 25, M2]]}

services:
  - {code: metered-wastewater, name: Sewerage, kind: supply, rules: [{charge: meter}, {charge: V, quantity: volume_m3}]}
  - {code: highway-drainage, name: Highway drainage, kind: supply, rules: [{charge: H}]}
