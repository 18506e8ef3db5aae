code: wendle
year: 2023-24
title: Wendle Water wholesale charges 2023/24
source: Invented, to use every element by which the market charges a supply point.
wholesaler: wendle
wholesaler_name: Wendle Water (specimen)
starts: 2023-04-01
ends: 2024-03-31

seasons:
  - {value: summer, label: Summer, starts: 16 May}
  - {value: winter, label: Winter, starts: 19 September}

facts:
  - {name: effluent_capacity_m3, label: Effluent capacity, type: number, source: supply_point, default: 0}
  - {name: cod_capacity_kg, label: Oxygen demand capacity, type: number, source: supply_point, default: 0}
  - {name: solids_capacity_kg, label: Solids capacity, type: number, source: supply_point, default: 0}
  - {name: outside_taps, label: Outside taps, type: count, source: supply_point}
  - name: drainage_basis
    label: Drainage is charged by
    type: choice
    source: supply_point
    choices: {area: Site area, value: Rateable value, fixed: A fixed sum, volume: Volume, size: Meter size}

bands:
  - {value: standard, label: Standard, services: [metered-water], from_m3: 0, to_m3: 1000}
  - {value: seasonal, label: Seasonal, services: [metered-water], from_m3: 1000, to_m3: 5000}
  - {value: stepped, label: Blocks by the day, services: [metered-water], from_m3: 5000, to_m3: 10000}
  - {value: yearly, label: Blocks over the year, services: [metered-water], from_m3: 10000, to_m3: 20000}
  - {value: standby, label: Standby, services: [metered-water], from_m3: 20000}
  - {value: foul-stepped, label: Blocks by the day, services: [metered-wastewater], from_m3: 0, to_m3: 8000}
  - {value: foul-yearly, label: Blocks over the year, services: [metered-wastewater], from_m3: 8000}
  - {value: light, label: Light effluent, services: [trade-effluent], from_m3: 0, to_m3: 2000}
  - {value: heavy, label: Heavy effluent, services: [trade-effluent], from_m3: 2000}

rates:
  - group: Metered water
    clause: 2.1
    unit: year
    rows:
      - [WM1, Meter of up to 20 mm, 23.17]
      - [WM2, Meter of up to 40 mm, 71.93]
      - [WM3, Larger meter, 263.41]
      - [WF, Supply point, 0.0713, {unit: day}]
      - [WS1, Seasonal site, 17.89, {unit: month}]
      - [WS2, Standby site, 143.27, {unit: month}]
      - [WR, Each m³ a day reserved, 41.83]
      - [WD, Each m³ of maximum daily demand, 13.579]
      - [NM, Non-potable meter, 6.47, {unit: month}]
  - group: Water by volume
    clause: 2.2
    unit: m³
    rows:
      - [WV, Standard, 1.7319]
      - [WVS, Summer, 2.1947]
      - [WVW, Winter, 1.3063]
      - [WB1, First block, 1.6871]
      - [WB2, Second block, 1.4129]
      - [WB3, Third block, 1.0937]
      - [WU, Standby use, 0.9743]
      - [WP, Standby premium, 2.8361]
      - [NVS, Non-potable in summer, 0.8317]
      - [NVW, Non-potable in winter, 0.5939]
      - [block-1, End of the first block, 2350, {parameter: yes}]
      - [block-2, End of the second block, 7130, {parameter: yes}]
      - [free-volume, Free non-potable water, 1730, {parameter: yes}]
  - group: Metered sewerage
    clause: 3.1
    unit: year
    vat: zero
    rows:
      - [SM1, Sewerage meter of up to 20 mm, 31.07]
      - [SM2, Sewerage meter of up to 40 mm, 97.61]
      - [SM3, Larger sewerage meter, 349.19]
      - [SF, Sewerage supply point, 2.83, {unit: month}]
      - [SB1, First block of sewage, 1.9427, {unit: m³}]
      - [SB2, Further sewage, 1.5683, {unit: m³}]
      - [foul-block, End of the first block of sewage, 3170, {unit: m³, parameter: yes}]
  - group: Trade effluent
    clause: 4.1
    unit: year
    vat: zero
    rows:
      - [TF, Consent, 0.3119, {unit: day}]
      - [TB1, Light effluent band, 87.43]
      - [TB2, Heavy effluent band, 611.09]
      - [R, Reception, 0.2713, {unit: m³}]
      - [V, Primary treatment, 0.1987, {unit: m³}]
      - [B, Biological treatment, 0.6143, {unit: kg}]
      - [S, Solids, 0.4571, {unit: kg}]
      - [A, Ammonia, 1.2793, {unit: kg}]
      - [ammonia-free, Ammonia that is not charged, 35, {unit: mg/l, parameter: yes}]
      - [TM, Minimum for trade effluent, 413.77]
      - [CV, Each m³ a day of capacity, 0.1063, {unit: day}]
      - [CB, Each kg a day of oxygen demand, 29.47]
      - [CS, Each kg a day of solids, 18.13]
  - group: Assessed and unmeasured water
    clause: 5.1
    unit: year
    rows:
      - [AF, Assessed supply, 19.73]
      - [AB1, Assessed as dry trade, 83.59]
      - [AB2, Assessed as wet trade, 291.31]
      - [UF, Unmeasured supply, 37.21]
      - [UP1, Pipe of up to 25 mm, 11.39]
      - [UP2, Larger pipe, 58.67]
      - [UV, Water for each £ of rateable value, 0.8741]
      - [UL, Least by rateable value, 109.63]
      - [UM, Most by rateable value, 2741.11]
      - [UT, Trough, 67.79]
      - [UO, Outside tap, 3.19, {unit: month}]
  - group: Assessed and unmeasured sewerage
    clause: 5.2
    unit: year
    vat: zero
    rows:
      - [ASF, Assessed sewerage, 27.49]
      - [USF, Unmeasured sewerage, 44.87]
      - [USV, Sewerage for each £ of rateable value, 0.9923]
  - group: Drainage
    clause: 6.1
    unit: year
    vat: zero
    rows:
      - [DA1, Surface water from under 650 m², 103.57]
      - [DA2, "Surface water from under 3,000 m²", 587.23]
      - [DA3, Surface water from a larger site, 2319.71]
      - [DR, Surface water for each £ of rateable value, 0.2137]
      - [DF, Surface water, 61.03]
      - [DV, Surface water by volume, 0.3491, {unit: m³}]
      - [DM1, Surface water for a meter of up to 20 mm, 47.51]
      - [DM2, Surface water for a larger meter, 389.33]
      - [HA1, Highway drainage for under 650 m², 43.91]
      - [HA2, "Highway drainage for under 3,000 m²", 251.77]
      - [HA3, Highway drainage for a larger site, 993.13]
      - [HR, Highway drainage for each £ of rateable value, 0.0917]
      - [HF, Highway drainage, 29.29]
      - [HV, Highway drainage by volume, 0.1277, {unit: m³}]
      - [HM1, Highway drainage for a meter of up to 20 mm, 21.67]
      - [HM2, Highway drainage for a larger meter, 166.43]

tables:
  - {name: water-meter, by: [meter_size_mm], rows: [[up to 20, WM1], [over 20 up to 40, WM2], [over 40, WM3]]}
  - {name: sewer-meter, by: [meter_size_mm], rows: [[up to 20, SM1], [over 20 up to 40, SM2], [over 40, SM3]]}
  - {name: surface-meter, by: [meter_size_mm], rows: [[up to 20, DM1], [over 20, DM2]]}
  - {name: highway-meter, by: [meter_size_mm], rows: [[up to 20, HM1], [over 20, HM2]]}
  - {name: site, by: [band], rows: [[seasonal, WS1], [standby, WS2]], otherwise: none}
  - {name: non-potable, by: [season], rows: [[summer, NVS], [winter, NVW]]}
  - {name: effluent-band, by: [band], rows: [[light, TB1], [heavy, TB2]]}
  - {name: trade, by: [sic_band], rows: [[1 or 2, AB1], [any, AB2]]}
  - {name: pipe, by: [pipe_size_mm], rows: [[up to 25, UP1], [over 25, UP2]]}
  - name: surface-area
    by: [community_concession, site_area_m2]
    rows: [[yes, any, DA1], [no, under 650, DA1], [no, under 3000, DA2], [no, at least 3000, DA3]]
  - name: highway-area
    by: [community_concession, site_area_m2]
    rows: [[yes, any, HA1], [no, under 650, HA1], [no, under 3000, HA2], [no, at least 3000, HA3]]

rule_groups:
  - name: empty
    rules:
      - {when: {status: not occupied}, free: Vacant or disconnected, clause: 1.4, stop: yes}
  - name: drainage
    rules:
      - {when: {drainage_basis: area}, charge: $area, stop: yes}
      - {when: {drainage_basis: value}, charge: $value, quantity: rateable_value, stop: yes}
      - {charge: $fixed}
  - name: metered-drainage
    rules:
      - {when: {drainage_basis: volume}, charge: $volume, quantity: volume_m3}
      - {when: {drainage_basis: size}, charge: $size, per: meter}

services:
  - code: metered-water
    name: Metered water
    kind: supply
    rules:
      - {when: {band: standard}, charge: WV, quantity: volume_m3}
      - {when: {band: seasonal, season: summer}, charge: WVS, quantity: volume_m3}
      - {when: {band: seasonal, season: winter}, charge: WVW, quantity: volume_m3}
      - {when: {band: stepped}, charge: WB1, quantity: volume_m3, up_to: rate(block-1)}
      - {when: {band: stepped}, charge: WB2, quantity: volume_m3, above: rate(block-1), up_to: rate(block-2)}
      - {when: {band: stepped}, charge: WB3, quantity: volume_m3, above: rate(block-2)}
      - {when: {band: yearly}, charge: WB1, quantity: volume_m3, up_to: rate(block-1), over: year}
      - {when: {band: yearly}, charge: WB2, quantity: volume_m3, above: rate(block-1), up_to: rate(block-2), over: year}
      - {when: {band: yearly}, charge: WB3, quantity: volume_m3, above: rate(block-2), over: year}
      - {when: {band: standby}, charge: WU, quantity: volume_m3, up_to: reserved_capacity_m3 * days_in_year * 1.075}
      - {when: {band: standby}, charge: WP, quantity: volume_m3, above: reserved_capacity_m3 * days_in_year * 1.075}
      - {use: empty}
      - {charge: water-meter, per: meter}
      - {charge: WF, per: supply_point}
      - {charge: site, per: site}
      - {charge: WR, quantity: reserved_capacity_m3}
      - {charge: WD, quantity: maximum_daily_demand_m3}
  - code: MNPW
    name: Metered non-potable water
    kind: supply
    means: metered-non-potable
    rules:
      - {charge: NM, per: meter}
      - {charge: non-potable, quantity: volume_m3, above: rate(free-volume), over: year}
  - code: metered-wastewater
    name: Metered sewerage
    kind: supply
    rules:
      - {when: {band: foul-stepped}, charge: SB1, quantity: "max(volume_m3 - effluent_m3, 0)", up_to: rate(foul-block)}
      - {when: {band: foul-stepped}, charge: SB2, quantity: "max(volume_m3 - effluent_m3, 0)", above: rate(foul-block)}
      - when: {band: foul-yearly}
        charge: SB1
        quantity: max(volume_m3 - effluent_m3, 0)
        up_to: rate(foul-block)
        over: year
      - when: {band: foul-yearly}
        charge: SB2
        quantity: max(volume_m3 - effluent_m3, 0)
        above: rate(foul-block)
        over: year
      - {use: empty}
      - {charge: sewer-meter, per: meter}
      - {charge: SF, per: supply_point}
  - code: trade-effluent
    name: Trade effluent
    kind: supply
    rules:
      - mogden: Trade effluent
        inputs: {reception: R, primary: V, biological: B, solids: S}
        minimum: TM
        clause: 4.2
      - {charge: A, quantity: "volume_m3 * max(ammonia_mg_l - rate(ammonia-free), 0) / 1000"}
      - {charge: TF}
      - {charge: effluent-band}
      - {charge: CV, quantity: effluent_capacity_m3}
      - {charge: CB, quantity: cod_capacity_kg}
      - {charge: CS, quantity: solids_capacity_kg}
  - code: assessed-water
    name: Assessed water
    kind: supply
    rules:
      - {charge: AF}
      - {charge: trade}
      - {charge: water-meter}
      - {charge: WV, quantity: assessed_m3}
  - code: assessed-wastewater
    name: Assessed sewerage
    kind: supply
    rules:
      - {charge: ASF}
      - {charge: SB1, quantity: assessed_m3 * 0.95}
  - code: unmeasured-water
    name: Unmeasured water
    kind: supply
    rules:
      - {use: empty}
      - {charge: UF}
      - {charge: pipe}
      - {when: {rateable_value: over 47}, charge: UV, quantity: rateable_value, minimum: UL, maximum: UM}
      - {charge: UT, quantity: troughs}
      - {charge: UO, quantity: outside_taps}
  - code: unmeasured-wastewater
    name: Unmeasured sewerage
    kind: supply
    rules:
      - {charge: USF}
      - {charge: USV, quantity: rateable_value}
  - code: surface-water
    name: Surface water drainage
    kind: supply
    choices: {drainage_basis: [area, value, fixed]}
    rules:
      - {use: drainage, inputs: {area: surface-area, value: DR, fixed: DF}}
  - code: highway-drainage
    name: Highway drainage
    kind: supply
    choices: {drainage_basis: [area, value, fixed]}
    rules:
      - {use: drainage, inputs: {area: highway-area, value: HR, fixed: HF}}
  - code: metered-surface-water
    name: Metered surface water drainage
    kind: supply
    choices: {drainage_basis: [volume, size]}
    rules:
      - {use: metered-drainage, inputs: {volume: DV, size: surface-meter}}
  - code: metered-highway-drainage
    name: Metered highway drainage
    kind: supply
    choices: {drainage_basis: [volume, size]}
    rules:
      - {use: metered-drainage, inputs: {volume: HV, size: highway-meter}}
