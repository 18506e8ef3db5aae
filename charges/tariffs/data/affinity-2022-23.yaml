code: affinity
year: 2022-23
title: Affinity Water wholesale charges 2022/23
wholesaler: affinity
wholesaler_name: Affinity Water Limited
starts: 2022-04-01
ends: 2023-03-31
source: Affinity Water, Wholesale Tariff Document (Wholesale Charges Schedule) 2022/23, version 1.2.
notes:
  - Prices exclude VAT. That everything but a deposit is standard-rated is an assumption.
  - Section 7 prints no reference for most standing charges or for a special agreement's rates, and sections 6.3 and 6.9 print none. Those references are ours.

terms:
  working_hours: {start: "08:00", end: "16:00"}
  cancellation_notice: {length: 24, unit: hours}
  labour_rates: [senior-manager, line-manager, technician]
  overtime_percent: 50
  missed_appointment_payments: [{amount: 20.00}, {amount: 50.00, since: 2025-07-02}]
  assessed_needs_impractical_meter: yes
  backdating_months: 0
  backdating_with_evidence: yes
  allowances:
    - {cause: fire_fighting, clause: 5.5(1)(a)}
    - {cause: leak, whose: wholesaler, clause: 5.5(1)(b)}
    - cause: leak
      whose: customer
      clause: 5.5(4)
      offered: no
      discretionary: yes
      note: It looks again at a complex case, at mitigating evidence, or at a leak that was mended before the retailer's read.
    - {cause: meter_fault, clause: 5.5(1)(c)}
    - {cause: other, clause: 5.5(1)(d), offered: no, discretionary: yes}
  note: >-
    Hours and notice are from section 4, labour from 6.3(4), the condition for assessed charges from 5.3.3(2) and the
    limit on backdating from 5.2.3(5). The service level and the missed-appointment payments are assumptions.

facts:
  - name: area
    label: Charging area
    type: choice
    source: supply_point
    choices: {colne: Colne, lee: Lee, rickmansworth: Rickmansworth, north-surrey: North Surrey}
  - name: mapping
    label: What is wanted
    type: choice
    choices: {map: A map of the mains, portal: Registration for the street works portal}
  - name: usage_data
    label: What is wanted
    type: choice
    choices:
      registration: Registration, with the first year of data
      yearly: Yearly data for a logger already registered
      history: A package of past data
  - {name: advanced_reports, label: The advanced reporting package is wanted}
  - name: hydrant_work
    label: Work wanted
    type: choice
    choices:
      new_on_existing_main: New hydrant on an existing main
      new_on_new_main: New hydrant off a new main
      new_at_wash_out: New hydrant at the end of a new main
      raise: Raise the hydrant and renew it
      replace: Replace a defective hydrant
      replace_old_type: Replace an old LCC hydrant and its fittings
      repack: Repack the hydrant and ease its spindle
      washer: Replace the washer
      chamber: Rebuild the chamber
      new_cover: Renew the frame and cover
      level_cover: Raise or lower the frame and cover
      align_cover: Realign the frame and cover
      abandon: Abandon the hydrant
      minor: Minor works
  - {name: terminal_hydrant, label: It is a terminal hydrant, help: One at the end of a main.}
  - {name: inspection, label: A technician's inspection is needed, source: desk}
  - {name: standpipe_size, label: Standpipe size, type: choice, choices: {19: 19 mm, 63: 63 mm}}
  - {name: standpipes, label: Number of standpipes, type: count, default: 1, minimum: 1}
  - {name: valve_keys, label: Number of valve keys with bars, type: count}

bands:
  - {value: 0-3, label: Standard (under 3 Ml), services: [metered-water], from_m3: 0, to_m3: 3000}
  - {value: 3-5, label: Standard (3 to 5 Ml), services: [metered-water], when: {region: east}, from_m3: 3000, to_m3: 5000}
  - {value: 5-25, label: Mid user (5 to 25 Ml), services: [metered-water], when: {region: east}, from_m3: 5000, to_m3: 25000}
  - {value: 25-50, label: Mid user (25 to 50 Ml), services: [metered-water], when: {region: east}, from_m3: 25000, to_m3: 50000}
  - {value: 50-100, label: Large user (50 to 100 Ml), services: [metered-water], when: {region: east}, from_m3: 50000, to_m3: 100000}
  - {value: 100+, label: Large user (over 100 Ml), services: [metered-water], when: {region: east}, from_m3: 100000}
  - {value: 3-50, label: Mid user (3 to 50 Ml), services: [metered-water], when: {region: not east}, from_m3: 3000, to_m3: 50000}
  - {value: 50+, label: Large user (over 50 Ml), services: [metered-water], when: {region: not east}, from_m3: 50000}
  - {value: AFWP001, label: Special agreement AFWP001, services: [metered-water]}
  - {value: AFWP007, label: Special agreement AFWP007, services: [metered-water]}
  - {value: AFWN002, label: Special agreement AFWN002 (raw water), services: [metered-non-potable]}
  - {value: AFWN004, label: Special agreement AFWN004 (partly treated), services: [metered-non-potable]}
  - {value: AFWN005, label: Special agreement AFWN005 (interruptible raw water), services: [metered-non-potable]}
  - {value: AFWN006, label: Special agreement AFWN006 (raw water), services: [metered-non-potable]}

cmos_codes:
  - {code: WTMPWAWCH002, service: metered-water, when: {region: central, band: 0-3, field_supply: yes}}
  - {code: WTMPWAWCH001, service: metered-water, when: {region: central, band: 0-3}}
  - {code: WTMPWAWCM003, service: metered-water, when: {region: central, band: 3-50, field_supply: yes}}
  - {code: WTMPWAWCM001A, service: metered-water, when: {region: central, band: 3-50, satellite: yes}}
  - {code: WTMPWAWCM001, service: metered-water, when: {region: central, band: 3-50}}
  - {code: WTMPWAWCM002A, service: metered-water, when: {region: central, band: 50+, satellite: yes}}
  - {code: WTMPWAWCM002, service: metered-water, when: {region: central, band: 50+}}
  - {code: WTMPWAWEM0013TO5A, service: metered-water, when: {region: east, band: 3-5, satellite: yes}}
  - {code: WTMPWAWEH001, service: metered-water, when: {region: east, band: 0-3 or 3-5}}
  - {code: WTMPWAWEM0015TO25A, service: metered-water, when: {region: east, band: 5-25, satellite: yes}}
  - {code: WTMPWAWEM001, service: metered-water, when: {region: east, band: 5-25}}
  - {code: WTMPWAWEM004A, service: metered-water, when: {region: east, band: 25-50, satellite: yes}}
  - {code: WTMPWAWEM004, service: metered-water, when: {region: east, band: 25-50}}
  - {code: WTMPWAWEM003A, service: metered-water, when: {region: east, band: 50-100, satellite: yes}}
  - {code: WTMPWAWEM003, service: metered-water, when: {region: east, band: 50-100}}
  - {code: WTMPWAWEM002A, service: metered-water, when: {region: east, band: 100+, satellite: yes}}
  - {code: WTMPWAWEM002, service: metered-water, when: {region: east, band: 100+}}
  - {code: WTMPWAWSEH002, service: metered-water, when: {region: southeast, band: 0-3, field_supply: yes}}
  - {code: WTMPWAWSEH001, service: metered-water, when: {region: southeast, band: 0-3}}
  - {code: WTMPWAWSEM001MA, service: metered-water, when: {region: southeast, band: 3-50, satellite: yes}}
  - {code: WTMPWAWSEM001, service: metered-water, when: {region: southeast, band: 3-50}}
  - {code: WTMPWAWSEM001LA, service: metered-water, when: {region: southeast, band: 50+, satellite: yes}}
  - {code: WTUWAWCY001, service: unmeasured-water, when: {region: central, area: colne}}
  - {code: WTUWAWCY003, service: unmeasured-water, when: {region: central, area: lee}}
  - {code: WTUWAWCY005, service: unmeasured-water, when: {region: central, area: rickmansworth}}
  - {code: WTUWAWCY007, service: unmeasured-water, when: {region: central, area: north-surrey}}
  - {code: WTUWAWEY001, service: unmeasured-water, when: {region: east}}
  - {code: WTUWAWSEY001, service: unmeasured-water, when: {region: southeast}}
  - {code: WTAWAWCY001, service: assessed-water, when: {region: central}}
  - {code: WTAWAWEY001, service: assessed-water, when: {region: east}}
  - {code: WTAWAWSEY001, service: assessed-water, when: {region: southeast}}

rates:
  - group: Central region
    clause: 7
    unit: year
    rows:
      - [central-15, "Standing charge, 12 to 15 mm meter", 16.80]
      - [central-20, "Standing charge, 19 to 21 mm meter", 27.36]
      - [central-25, "Standing charge, 25 mm meter", 29.40]
      - [central-30, "Standing charge, 30 mm meter", 32.52]
      - [central-40, "Standing charge, 38 to 40 mm meter", 34.44]
      - [central-50, "Standing charge, 50 mm meter", 42.00]
      - [central-65, "Standing charge, 65 mm meter", 75.48]
      - [central-80, "Standing charge, 75 to 80 mm meter", 108.12]
      - [central-100, "Standing charge, 100 mm meter", 108.12]
      - [central-150, "Standing charge, 150 mm meter", 108.12]
      - [central-200, "Standing charge, 200 mm meter", 108.12]
      - [A, Field supply fixed charge, 16.80]
      - [B, Large user fixed charge, 15880.00]
      - [C, "Water, standard (under 3 Ml)", 0.9957, {unit: m³}]
      - [D, "Water, mid user (3 to 50 Ml)", 0.9279, {unit: m³}]
      - [E, "Water, large user (over 50 Ml)", 0.6103, {unit: m³}]
      - [central-rv, Unmeasured standing charge, 30.10]
      - [F, "Rateable value charge, Colne", 0.5494, {unit: £ of rateable value}]
      - [G, "Rateable value charge, Lee", 0.6865, {unit: £ of rateable value}]
      - [H, "Rateable value charge, Rickmansworth", 0.5346, {unit: £ of rateable value}]
      - [I, "Rateable value charge, North Surrey", 0.5658, {unit: £ of rateable value}]
      - [central-assessed-15, "Assessed standing charge, 12 to 15 mm", 16.80]
      - [central-assessed-20, "Assessed standing charge, 19 to 21 mm", 27.36]
      - [central-assessed-25, "Assessed standing charge, 25 mm", 29.40]
      - [central-assessed-30, "Assessed standing charge, 30 mm", 32.52]
      - [central-assessed-40, "Assessed standing charge, 38 to 40 mm", 34.44]
      - [central-assessed-50, "Assessed standing charge, 50 mm", 42.00]
      - [J, Assessed water, inferred 0.9957, {unit: m³, note: Lost from our copy. The other two regions charge their standard rate.}]
  - group: East region
    clause: 7
    unit: year
    rows:
      - [east-15, "Standing charge, 12 to 15 mm meter", 16.80]
      - [east-20, "Standing charge, 20 mm meter", 27.36]
      - [east-25, "Standing charge, 25 mm meter", 29.40]
      - [east-40, "Standing charge, 40 mm meter", 34.44]
      - [east-50, "Standing charge, 50 mm meter", 42.00]
      - [east-80, "Standing charge, 80 mm meter", 108.12]
      - [east-100, "Standing charge, 100 mm meter", 108.12]
      - [east-150, "Standing charge, 150 mm meter", 108.12]
      - [K, Large user fixed charge (over 100 Ml), 30675.00]
      - [L, Large user fixed charge (50 to 100 Ml), 16745.04]
      - [M, Mid user fixed charge (25 to 50 Ml), 8640.00]
      - [N, "Water, standard (under 3 Ml)", 1.6890, {unit: m³}]
      - [O, "Water, standard (3 to 5 Ml)", 1.6890, {unit: m³}]
      - [P, "Water, mid user (5 to 25 Ml)", 1.5032, {unit: m³, note: The appendix hints at blocks here but gives no sizes. The one rate is used.}]
      - [Q, "Water, mid user (25 to 50 Ml)", 1.1576, {unit: m³}]
      - [R, "Water, large user (50 to 100 Ml)", 0.9955, {unit: m³}]
      - [S, "Water, large user (over 100 Ml)", 0.8562, {unit: m³}]
      - [east-rv, Unmeasured standing charge, 30.10]
      - [T, Rateable value charge, 1.1153, {unit: £ of rateable value}]
      - [east-assessed, Assessed standing charge, 16.80]
      - [U, Assessed water, 1.6890, {unit: m³}]
  - group: Southeast region
    clause: 7
    unit: year
    rows:
      - [southeast-15, "Standing charge, 12 to 15 mm meter", 16.80]
      - [southeast-20, "Standing charge, 20 mm meter", 27.36]
      - [southeast-25, "Standing charge, 25 mm meter", 29.40]
      - [southeast-30, "Standing charge, 30 mm meter", 32.52]
      - [southeast-40, "Standing charge, 40 mm meter", 34.44]
      - [southeast-50, "Standing charge, 50 mm meter", 42.00]
      - [southeast-80, "Standing charge, 80 mm meter", 108.12]
      - [southeast-100, "Standing charge, 100 mm meter", 108.12]
      - [southeast-150, "Standing charge, 150 mm meter", 108.12]
      - [V, Field supply fixed charge, 16.80]
      - [W, "Water, standard (under 3 Ml)", 1.7964, {unit: m³}]
      - [X, "Water, mid user (3 to 50 Ml)", 1.6827, {unit: m³}]
      - [Y, "Water, large user (over 50 Ml)", 1.2602, {unit: m³}]
      - [southeast-rv, Unmeasured standing charge, 30.10]
      - [Z, Rateable value charge, 1.7183, {unit: £ of rateable value}]
      - [southeast-assessed, Assessed standing charge, 16.80]
      - [AA, Assessed water, 1.7964, {unit: m³}]
  - group: Special agreements
    clause: 7
    unit: m³
    note: Our copy of the document has lost every special agreement rate but the first.
    rows:
      - [AFWP001-first, "AFWP001 water, first 3 Ml", 0.7469]
      - [AFWP001-rest, "AFWP001 water, above 3 Ml", missing]
      - [AFWN002-fixed, AFWN002 fixed charge, missing, {unit: year}]
      - [AFWN002, AFWN002 raw water, missing]
      - [AFWN004-fixed, AFWN004 fixed charge, missing, {unit: year}]
      - [AFWN004, AFWN004 partly treated water, missing]
      - [AFWN005-fixed, AFWN005 fixed charge, missing, {unit: year}]
      - [AFWN005, AFWN005 raw water, missing]
      - [AFWN006, AFWN006 raw water, missing]
      - [AFWP007-first, "AFWP007 water, first 654 m³ each half year", missing]
      - [AFWP007-rest, "AFWP007 water, above the first block", missing, {note: Our copy ends before any such row. We infer it from the first block.}]
  - group: Special agreements
    clause: 7
    unit: m³ a year
    parameter: yes
    rows:
      - [AFWP001-block, Size of the first AFWP001 block, 3000]
      - [AFWP007-block, Size of the first AFWP007 block, 1308, {note: Twice the 654 m³ printed for six months.}]
  - group: Assessed use
    clause: 5.3.3(4)
    unit: m³ a person a year
    parameter: yes
    rows:
      - [use-band-1, Assessed use in business band 1, 15]
      - [use-band-2, Assessed use in business band 2, 50]
      - [use-band-3, Assessed use in business band 3, 100]
      - [use-band-4, Assessed use in business band 4, 200]
      - [use-no-canteen, "Assessed use in Southeast, with no canteen", 6, {clause: 5.3.3(5)}]
      - [use-canteen, "Assessed use in Southeast, with a canteen", 10, {clause: 5.3.3(5)}]
      - [use-resident, "Assessed use in Southeast, for a resident", 35, {clause: 5.3.3(5)}]
      - [use-part-time, Share of a full-time allowance for part-time staff in Southeast, 0.5, {clause: 5.3.3(5), unit: share}]
      - [use-since-2000, "Assessed use in Central, for premises assessed since 2000", 15, {clause: 5.3.3(6)}]

  - group: Labour for quotations
    clause: 6.3(4)
    unit: hour
    rows:
      - [senior-manager, Senior manager, 113]
      - [line-manager, Line manager, 85]
      - [technician, Technician, 57]
  - group: Mapping information
    clause: 6.9
    rows:
      - [map-portal, Registration for the street works (NRSWA) portal, 39]
      - [map, Map of the water mains, 39]
  - group: Metering extras
    clause: 8.2(6)
    rows:
      - [1.01, Working at height, 150]
      - [1.02, Working in a confined space, 450]
  - group: Meter installation
    clause: 8.2.1
    columns: {out-of-hours: out of hours surcharge, abortive: abortive visit}
    rows:
      - [2.01, Install a 15 mm manifold meter in an existing manifold or indoors, 109, 45, 121]
      - [2.02, Install a 15 mm in-line meter in an existing box or indoors, 112, 45, 121]
      - [2.03, Install a 15 mm manifold meter outside with a new pit, 702, 227, 242]
      - [2.04, Install a 15 mm in-line meter outside with a new box, 704, 227, 242]
      - [2.05, Install a 20 mm in-line meter in an existing box or indoors, 140, 45, 121]
      - [2.06, Install a 20 mm in-line meter outside with a new box, 727, 227, 242]
      - [2.07, Install a 25 mm in-line meter in an existing box or indoors, 231, 57, 121]
      - [2.08, Install a 25 mm in-line meter outside with a new box, 829, 227, 242]
      - [2.09, Install a 40 mm in-line meter outside with a new pit, 976, 227, 242]
      - [2.10, Install a 50 mm meter outside with a new pit, 1100, 257, 242]
      - [2.11, Install an 80 mm meter outside with a new pit, 1219, 288, 242]
      - [2.12, Install a 100 mm meter outside with a new pit, 1337, 294, 242]
      - [2.13, Install a 150 mm meter outside with a new pit, 1540, 319, 242]
  - group: Contribution offers
    clause: 8.2.1(4)
    rows:
      - [4.01, Contribution towards a meter of 15 to 25 mm, 57]
      - [4.02, Contribution towards a meter of 40 to 150 mm, 115]
  - group: Meter accuracy tests
    clause: 8.2.2
    columns: {out-of-hours: out of hours surcharge, abortive: abortive visit}
    rows:
      - [2.14, Accuracy test of a 15 mm meter, 339, 102, 121]
      - [2.15, Accuracy test of a 20 mm meter, 420, 102, 121]
      - [2.16, Accuracy test of a 25 mm meter, 572, 124, 121]
      - [2.17, Accuracy test of a 30 to 40 mm meter, 777, 136, 121]
      - [2.18, Accuracy test of a 50 to 80 mm meter, 974, 136, 121]
      - [2.19, Accuracy test of a 100 to 150 mm meter, 1235, 203, 121]
      - [2.20, Accuracy test of an electromagnetic meter of 4 to 100 mm, 1439, 203, 121]
      - [2.21, Engineer's report on an accuracy test, 229]
  - group: Meter changes in place
    clause: 8.2.3
    columns: {out-of-hours: out of hours surcharge, abortive: abortive visit}
    rows:
      - [2.22, Change to a 15 mm manifold meter in the existing box or indoors, 198, 127, 121]
      - [2.23, Change to a 15 mm in-line meter in the existing box or indoors, 200, 127, 121]
      - [2.24, Change to a 20 mm in-line meter in the existing box or indoors, 226, 127, 121]
      - [2.25, Change to a 25 mm in-line meter in the existing box or indoors, 351, 136, 121]
      - [2.26, Change to a 40 mm in-line meter in the existing pit, 552, 136, 242]
      - [2.27, Change to a 50 mm meter in the existing pit, 621, 136, 242]
      - [2.28, Change to an 80 mm meter in the existing pit, 684, 150, 242]
      - [2.29, Change to a 100 mm meter in the existing pit, 747, 176, 242]
      - [2.30, Change to a 150 mm meter in the existing pit, 923, 191, 242]
  - group: Meter changes with digging or a move
    clause: 8.2.4
    columns: {out-of-hours: out of hours surcharge, abortive: abortive visit}
    rows:
      - [2.31, Change to a 15 mm manifold meter in a moved or altered box, 702, 227, 242]
      - [2.32, Change to a 15 mm in-line meter in a moved or altered box, 704, 227, 242]
      - [2.33, Change to a 20 mm in-line meter in a moved or altered box, 727, 227, 242]
      - [2.34, Change to a 25 mm in-line meter in a moved or altered box, 840, 227, 242]
      - [2.35, Change to a 40 mm in-line meter in a moved or altered pit, 986, 227, 242]
      - [2.36, Change to a 50 mm meter in a moved or altered pit, 1100, 257, 242]
      - [2.37, Change to an 80 mm meter in a moved or altered pit, 1219, 288, 242]
      - [2.38, Change to a 100 mm meter in a moved or altered pit, 1337, 294, 242]
      - [2.39, Change to a 150 mm meter in a moved or altered pit, 1540, 319, 242]
  - group: Verification
    clause: 8.3
    columns: {out-of-hours: out of hours surcharge, abortive: abortive visit}
    rows:
      - [3.01, Desktop verification, 46]
      - [3.02, Simple verification on site, 121, 113, 121]
      - [3.03, Complex verification on site, 243, 211, 121]
  - group: Disconnection and reconnection
    clause: 8.4
    columns: {out-of-hours: out of hours surcharge, abortive: abortive visit}
    rows:
      - [5.01, Temporary disconnection, 121, 113, 121]
      - [5.02, Permanent disconnection, 0, 171, 121]
      - [5.03, Use of powers of entry for a disconnection, on application]
      - [5.04, Advanced commitment survey charge, on application, {note: The row prints no figure. Section 8.6 applies unless survey and disconnection share a visit.}]
      - [5.05, Advanced commitment survey charge, on application, {note: The row prints no figure. Section 8.6 applies unless survey and disconnection share a visit.}]
      - [5.06, Reconnection, 133, 113, 121]
      - [5.07, Flushing and water quality test on reconnection, 85, {unit: sample}]
  - group: Meter reading
    clause: 8.5
    columns: {abortive: abortive visit}
    rows:
      - [6.01, Ad hoc meter read, 62, 62]
      - [6.02, Reading 20 or more meters, on application]
  - group: Surveys
    clause: 8.6
    unit: technician
    columns: {out-of-hours: out of hours surcharge, abortive: abortive visit}
    rows:
      - [7.01, Site survey of 1 hour, 121, 113, 121]
      - [7.02, Site survey of 2 hours, 176, 163, 121]
      - [7.03, Site survey of 3 hours, 243, 211, 121]
      - [7.04, Site survey of 4 hours, 298, 261, 121]
      - [7.05, Site survey of 5 hours, 366, 309, 121]
      - [7.06, Site survey of 6 hours, 419, 356, 121]
      - [7.07, Site survey of 7 hours, 464, 403, 121]
      - [7.08, Site survey of 8 hours, 511, 451, 121]
      - [7.09, A site survey of more than 8 hours, on application]
  - group: Lead communication pipes
    clause: 8.7
    columns: {abortive: abortive visit}
    rows:
      - [8.02, Replace a lead pipe of up to 3 m, 961, 242]
      - [8.03, Replace a lead pipe of over 3 m and up to 6 m, 1275, 242]
      - [8.04, Replace a lead pipe of over 6 m and up to 10 m, 1652, 242]
      - [8.05, Replace a lead pipe of over 10 m and up to 14 m, 2070, 242]
      - [8.06, Replace a lead pipe of over 14 m and up to 20 m, 2502, 242]
      - [8.07, Replacing a lead pipe of over 20 m, on application]
  - group: Stop taps
    clause: 8.8
    columns: {out-of-hours: out of hours surcharge, abortive: abortive visit}
    rows:
      - [10.01, Move an outside stop tap on a pipe under 33 mm, 511, 235, 242]
  - group: Pressure and flow checks
    clause: 8.9
    unit: technician
    columns: {out-of-hours: out of hours surcharge, abortive: abortive visit}
    rows:
      - [11.01, Pressure and flow check of 1 hour, 121, 113, 121]
      - [11.02, Pressure and flow check of 2 hours, 176, 163, 121]
      - [11.03, Pressure and flow check of 3 hours, 243, 211, 121]
      - [11.04, Pressure and flow check of 4 hours, 298, 261, 121]
      - [11.05, Pressure and flow check of 5 hours, 366, 309, 121]
      - [11.06, Pressure and flow check of 6 hours, 419, 356, 121]
      - [11.07, Pressure and flow check of 7 hours, 464, 403, 121]
      - [11.08, Pressure and flow check of 8 hours, 511, 451, 121]
      - [11.09, A pressure and flow check of more than 8 hours, on application]
  - group: Damage to apparatus
    clause: 8.10
    rows:
      - [12.01, Repair of damaged apparatus, on application]
  - group: Data loggers
    clause: 8.11
    columns: {abortive: abortive visit}
    rows:
      - [15.01, Fit a splitter lead for a data logger, 350, 121]
      - [15.01a, Fit a splitter lead for a further logger on the same visit, 294]
      - [15.02, Log a meter temporarily and supply the data, 264, 121]
      - [15.02a, Log a further meter on the same visit, 142]
      - [15.03, A further technician for logger work, on application, {note: The row prints no figure. The survey rates of section 8.6 apply.}]
  - group: Meter usage data
    clause: 8.12
    unit: logger
    rows:
      - [16.01, Data portal registration with the first year of data, 175]
      - [16.05, Advanced viewing and reporting for a year, 67, {unit: each, recurrence: yearly}]
      - [16.06, Online flow data for a year, 67, {recurrence: yearly}]
      - [16.07, A package of past logger data, on application]
  - group: Fire hydrants
    clause: 8.13
    columns: {abortive: abortive visit}
    rows:
      - [9.01, Hydrant licence with set-up and instruction, 179, 46]
      - [9.02, Hydrant licence administration, 47]
      - [9.03, New hydrant on an existing main, 3740, 242]
      - [9.04a, New hydrant off a new main of up to 190 mm, 1092, 242]
      - [9.04b, New hydrant off a new main of 191 to 320 mm, 1534, 242]
      - [9.06a, New hydrant at the end of a new main of up to 190 mm, 924, 242]
      - [9.06b, New hydrant at the end of a new main of 191 to 320 mm, 1492, 242]
      - [9.07, Raise a hydrant and renew it, 2207, 242]
      - [9.08, Replace a defective hydrant, 1127, 242]
      - [9.09, Replace a defective LCC hydrant and its fittings, 1127, 242]
      - [9.10, Repack a hydrant and ease its spindle, 774, 121]
      - [9.11, Replace a hydrant's washer, 774, 121, {note: Our copy has lost this row's heading. It is named from the work that it lists.}]
      - [9.12, Rebuild a hydrant's chamber, 826, 121]
      - [9.13, Renew a hydrant's frame and cover, 626, 121]
      - [9.15, Raise or lower a hydrant's frame and cover, 578, 121]
      - [9.16, Realign a hydrant's frame and cover, 1022, 121]
      - [9.18, Abandoning a hydrant, on application, 121]
      - [9.19, Share of the charge for maintaining a terminal hydrant, 0.5, {unit: share, parameter: yes}]
      - [9.20, Minor works on a hydrant, 140, 121]
  - group: Standpipes
    clause: 8.14
    rows:
      - [13.01, Deposit on a 19 mm standpipe, 179.30, {vat: outside_scope, deposit: yes}]
      - [13.02, Deposit on a 63 mm standpipe, 375.80, {vat: outside_scope, deposit: yes}]
      - [13.03, A week's hire of a 19 mm standpipe, 35.30, {recurrence: weekly}]
      - [13.05, A week's hire of a 63 mm standpipe, 42.70, {recurrence: weekly}]
      - [13.07, 19 mm standpipe without a valve key, 81.10]
      - [13.08, 63 mm standpipe without a valve key, 277.60]
      - [13.09, Valve key and bar, 98.20]
      - [13.10, Standpipe licence with set-up and instruction, 102.40]
      - [13.11, Standpipe licence administration, 31.00]

tables:
  - name: standing-charge
    description: A meter's standing charge
    clause: 7
    by: [meter_size_mm]
    across: region
    headings: [central, east, southeast]
    rows:
      - [12 to 15, central-15, east-15, southeast-15]
      - [20, central-20, east-20, southeast-20]
      - [19 to 21, central-20, quote, quote]
      - [25, central-25, east-25, southeast-25]
      - [30, central-30, quote, southeast-30]
      - [40, central-40, east-40, southeast-40]
      - [38 to 40, central-40, quote, quote]
      - [50, central-50, east-50, southeast-50]
      - [65, central-65, quote, quote]
      - [80, central-80, east-80, southeast-80]
      - [75 to 80, central-80, quote, quote]
      - [100, central-100, east-100, southeast-100]
      - [150, central-150, east-150, southeast-150]
      - [200, central-200, quote, quote]
    otherwise: quote
  - name: field-supply
    description: Field supply fixed charge
    by: [region]
    rows: [[central, A], [east, none], [southeast, V]]
  - name: user-fixed-charge
    description: Mid and large user fixed charge
    by: [region, band]
    rows: [[central, 50+, B], [east, 100+, K], [east, 50-100, L], [east, 25-50, M]]
    otherwise: none
  - name: volumetric
    description: Metered water
    by: [region, band]
    rows:
      - [central, 0-3, C]
      - [central, 3-50, D]
      - [central, 50+, E]
      - [east, 0-3, N]
      - [east, 3-5, O]
      - [east, 5-25, P]
      - [east, 25-50, Q]
      - [east, 50-100, R]
      - [east, 100+, S]
      - [southeast, 0-3, W]
      - [southeast, 3-50, X]
      - [southeast, 50+, Y]
  - name: non-potable-fixed
    description: Non-potable fixed charge
    by: [band]
    rows: [[AFWN002, AFWN002-fixed], [AFWN004, AFWN004-fixed], [AFWN005, AFWN005-fixed], [AFWN006, none]]
  - name: non-potable-water
    description: Non-potable water
    by: [band]
    rows: [[AFWN002, AFWN002], [AFWN004, AFWN004], [AFWN005, AFWN005], [AFWN006, AFWN006]]
  - name: unmeasured-standing
    description: Unmeasured standing charge
    by: [region]
    rows: [[central, central-rv], [east, east-rv], [southeast, southeast-rv]]
  - name: rateable-value
    description: Rateable value charge
    by: [region, area]
    rows:
      - [central, colne, F]
      - [central, lee, G]
      - [central, rickmansworth, H]
      - [central, north-surrey, I]
      - [east, any, T]
      - [southeast, any, Z]
  - name: assessed-standing
    description: An assessed standing charge
    clause: 7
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
    by: [region]
    rows: [[central, J], [east, U], [southeast, AA]]
  - name: use-by-business
    description: Assessed use for each person
    clause: 5.3.3(4)
    by: [sic_band]
    rows: [[1, use-band-1], [2, use-band-2], [3, use-band-3], [4, use-band-4], [5, quote]]
    message: The yearly use has to be found by inspection
  - name: use-by-canteen
    description: Assessed use for each employee in Southeast
    by: [canteen]
    rows: [[no, use-no-canteen], [yes, use-canteen]]

  - name: installation
    description: Meter installation
    clause: 8.2.1
    by: [meter_size_mm, meter_type]
    across: fitting
    headings: [existing_box or internal, external_public or external_private]
    rows:
      - [15, manifold, 2.01, 2.03]
      - [15, inline, 2.02, 2.04]
      - [20, inline, 2.05, 2.06]
      - [25, inline, 2.07, 2.08]
      - [40, inline, quote, 2.09]
      - [50, inline, quote, 2.10]
      - [80, inline, quote, 2.11]
      - [100, inline, quote, 2.12]
      - [150, inline, quote, 2.13]
    otherwise: quote
    note: The meters of 50 mm and more are turbine meters, which are fitted in line.
  - name: contribution
    description: A contribution offer
    clause: 8.2.1(4)
    by: [meter_size_mm]
    rows: [[15 to 25, 4.01], [40 to 150, 4.02]]
    otherwise: quote
  - name: accuracy-test
    description: Meter accuracy test
    clause: 8.2.2
    by: [meter_size_mm, meter_type]
    rows:
      - [4 to 100, electromagnetic, 2.20]
      - [15, not electromagnetic, 2.14]
      - [20, not electromagnetic, 2.15]
      - [25, not electromagnetic, 2.16]
      - [30 to 40, not electromagnetic, 2.17]
      - [50 to 80, not electromagnetic, 2.18]
      - [100 to 150, not electromagnetic, 2.19]
    otherwise: quote
  - name: change-in-place
    description: A meter change in place
    clause: 8.2.3
    by: [meter_size_mm, meter_type]
    rows:
      - [15, manifold, 2.22]
      - [15, inline, 2.23]
      - [20, inline, 2.24]
      - [25, inline, 2.25]
      - [40, inline, 2.26]
      - [50, inline, 2.27]
      - [80, inline, 2.28]
      - [100, inline, 2.29]
      - [150, inline, 2.30]
    otherwise: quote
  - name: change-with-digging
    description: A meter change with digging or a move
    clause: 8.2.4
    by: [meter_size_mm, meter_type]
    rows:
      - [15, manifold, 2.31]
      - [15, inline, 2.32]
      - [20, inline, 2.33]
      - [25, inline, 2.34]
      - [40, inline, 2.35]
      - [50, inline, 2.36]
      - [80, inline, 2.37]
      - [100, inline, 2.38]
      - [150, inline, 2.39]
    otherwise: quote
  - name: verification
    description: Verification on site
    by: [site_visit]
    rows: [[none, none], [simple, 3.02], [complex, 3.03]]
  - name: disconnection
    description: Disconnection
    by: [permanent]
    rows: [[no, 5.01], [yes, 5.02]]
  - name: meter-read
    description: Meter reading
    by: [meters]
    rows: [[under 20, 6.01], [at least 20, 6.02]]
  - name: survey
    description: Site survey
    by: [survey_hours]
    rows:
      - [up to 1, 7.01]
      - [over 1 up to 2, 7.02]
      - [over 2 up to 3, 7.03]
      - [over 3 up to 4, 7.04]
      - [over 4 up to 5, 7.05]
      - [over 5 up to 6, 7.06]
      - [over 6 up to 7, 7.07]
      - [over 7 up to 8, 7.08]
      - [over 8, 7.09]
    note: Part of an hour counts as a whole one.
  - name: lead-pipe
    description: Lead pipe replacement
    by: [length_m]
    rows:
      - [up to 3, 8.02]
      - [over 3 up to 6, 8.03]
      - [over 6 up to 10, 8.04]
      - [over 10 up to 14, 8.05]
      - [over 14 up to 20, 8.06]
      - [over 20, 8.07]
  - name: stop-tap
    description: Moving a stop tap
    clause: 8.8
    by: [pipe_size_mm]
    rows: [[under 33, 10.01]]
    otherwise: quote
  - name: pressure-check
    description: Pressure and flow check
    by: [survey_hours]
    rows:
      - [up to 1, 11.01]
      - [over 1 up to 2, 11.02]
      - [over 2 up to 3, 11.03]
      - [over 3 up to 4, 11.04]
      - [over 4 up to 5, 11.05]
      - [over 5 up to 6, 11.06]
      - [over 6 up to 7, 11.07]
      - [over 7 up to 8, 11.08]
      - [over 8, 11.09]
    note: Row 11.09 also names several technicians. We follow 8.9(3), and charge for each.
  - name: hydrant-work
    description: Hydrant work
    clause: 8.13
    by: [hydrant_work, pipe_size_mm]
    rows:
      - [new_on_existing_main, any, 9.03]
      - [new_on_new_main, up to 190, 9.04a]
      - [new_on_new_main, over 190 up to 320, 9.04b]
      - [new_at_wash_out, up to 190, 9.06a]
      - [new_at_wash_out, over 190 up to 320, 9.06b]
      - [raise, any, 9.07]
      - [replace, any, 9.08]
      - [replace_old_type, any, 9.09]
      - [repack, any, 9.10]
      - [washer, any, 9.11]
      - [chamber, any, 9.12]
      - [new_cover, any, 9.13]
      - [level_cover, any, 9.15]
      - [align_cover, any, 9.16]
      - [abandon, any, 9.18]
      - [minor, any, 9.20]
    otherwise: quote

rule_groups:
  - name: abortive-charge
    description: The charge for one aborted visit to the job, times the given number.
    rules:
      - when: {out_of_hours: yes}
        charge: $job
        column: abortive
        quantity: 2 * $times
        reason: The visit was aborted or cancelled late. It was booked out of hours, which doubles the charge.
        clause: 8.1(4)
        stop: yes
      - {charge: $job, column: abortive, quantity: $times, reason: The visit was aborted or cancelled late., clause: 8.1(4), stop: yes}
  - name: not-done
    description: What is charged when the job was not carried out.
    rules:
      - {when: {aborted: yes, aborted_survey: yes}, use: abortive-charge, inputs: {job: survey, times: technicians}}
      - {when: {aborted: yes}, use: abortive-charge, inputs: {job: $job, times: 1}}
      - when: {cancelled_after_survey: yes}
        use: survey
        inputs: {clause: 8.6(1), why: The request was cancelled after its survey.}
        stop: yes
  - name: survey
    description: A survey, at the rate for its own visit.
    rules:
      - {charge: survey, quantity: technicians, reason: $why, clause: $clause}
      - when: {survey_out_of_hours: yes}
        charge: survey
        column: out-of-hours
        quantity: technicians
        reason: The retailer asked for the survey outside working hours.
        clause: 8.1(3)
  - name: separate-survey
    description: A survey is charged only when it took a visit of its own.
    rules:
      - {when: {separate_survey: yes}, use: survey, inputs: {clause: $clause, why: The survey took a visit of its own.}}
  - name: surcharge
    description: The surcharge for doing the job out of hours, times the given number.
    rules:
      - when: {out_of_hours: yes}
        charge: $job
        column: out-of-hours
        quantity: $times
        reason: The retailer asked for the work outside working hours.
        clause: 8.1(3)
  - name: metering
    description: A metering job, with its survey and its extras.
    rules:
      - {use: separate-survey, inputs: {clause: 8.2(3)}}
      - {charge: $job, reason: $why}
      - {use: surcharge, inputs: {job: $job, times: 1}}
      - {when: {at_height: yes}, charge: 1.01}
      - {when: {confined_space: yes}, charge: 1.02}
  - name: waived-test
    description: An accuracy test that is free, but for its out of hours surcharge.
    rules:
      - when: {separate_survey: yes}
        waive: survey
        quantity: technicians
        reason: $why
        clause: 8.2.2(2)
        note: Only the hours of the exchange count, so a survey out of hours is free too.
      - {waive: accuracy-test, reason: $why, clause: 8.2.2(2)}
      - {use: surcharge, inputs: {job: accuracy-test, times: 1}}
      - {when: {at_height: yes}, waive: 1.01, reason: $why, clause: 8.2.2(2)}
      - {when: {confined_space: yes}, waive: 1.02, reason: $why, clause: 8.2.2(2)}
      - {when: {engineer_report: yes}, waive: 2.21, reason: $why, clause: 8.2.2(2)}
  - name: meter-change
    description: A change of meter, priced by whether it needs digging or a move.
    rules:
      - when: {fitting: existing_box or internal, relocate: no}
        use: whole-metering-job
        inputs: {job: change-in-place, why: $why}
        stop: yes
      - {use: whole-metering-job, inputs: {job: change-with-digging, why: $why}, stop: yes}
  - name: whole-metering-job
    description: A metering job, whether or not it was carried out.
    rules:
      - {use: not-done, inputs: {job: $job}}
      - {use: metering, inputs: {job: $job, why: $why}}
  - name: not-disconnected
    description: What is charged when a disconnection was not carried out.
    rules:
      - when: {cancelled_after_survey: yes, aborted: no}
        use: survey
        inputs: {clause: 8.4(4), why: The disconnection was cancelled after its survey.}
        stop: yes
      - {use: not-done, inputs: {job: disconnection}}
  - name: disconnection
    description: A disconnection that was carried out.
    rules:
      - {when: {permanent: no}, charge: 5.01, reason: The supply is disconnected temporarily.}
      - {when: {permanent: yes}, charge: 5.02, reason: A permanent disconnection is free in working hours.}
      - {use: surcharge, inputs: {job: disconnection, times: 1}}
  - name: reconnection
    description: Reconnection after a temporary disconnection.
    rules:
      - {use: not-done, inputs: {job: 5.06}}
      - {use: separate-survey, inputs: {clause: 8.4(4)}}
      - {charge: 5.06, reason: The supply is reconnected.}
      - {use: surcharge, inputs: {job: 5.06, times: 1}}
      - {charge: 5.07, quantity: samples, reason: The water had to be tested on reconnection.}
  - name: logger-work
    description: Work on one or more loggers in one visit.
    rules:
      - when: {out_of_hours: yes}
        quote: The schedule lists no out of hours surcharge for logger work
        clause: 8.1(3)
      - {use: not-done, inputs: {job: $first}}
      - {when: {loggers: 0}, invalid: Say how many loggers there are.}
      - {use: separate-survey, inputs: {clause: 8.6(1)}}
      - {charge: $first, reason: The visit and the first logger.}
      - {charge: $further, quantity: loggers - 1, reason: Each further logger on the same visit.}
      - when: {technicians: over 1}
        charge: survey
        quantity: technicians - 1
        description: Further technician for logger work
        reason: Each technician after the first is charged at the survey rate.
        clause: 8.11(2)
  - name: standpipe-licence
    description: The licence that every standpipe needs.
    rules:
      - {when: {out_of_hours: yes}, refuse: Standpipes are collected only in working hours, clause: 8.14(1)}
      - {when: {aborted: yes}, free: Missed collection, reason: The schedule has no abortive charge for standpipes., stop: yes}
      - {when: {inspection: yes}, charge: 13.10, clause: 8.14(3)}
      - {when: {inspection: no}, charge: 13.11, clause: 8.14(3)}
  - name: unoccupied-and-unmetered
    description: When a supply with no meter pays nothing.
    rules:
      - {use: fire-supply}
      - {when: {status: vacant}, free: Vacant premises, reason: Vacant premises with no meter pay nothing., clause: 5.6(1), stop: yes}
      - when: {status: disconnected}
        free: Temporarily disconnected premises
        reason: Disconnected premises with no meter pay nothing.
        clause: 5.7(1)
        stop: yes
  - name: unoccupied-and-metered
    description: When a metered supply pays nothing.
    rules:
      - {use: fire-supply}
      - when: {status: vacant, volume_m3: 0}
        free: Vacant premises
        reason: The premises were vacant, and no water passed the meter.
        clause: 5.6(1)
        stop: yes
      - when: {status: disconnected, volume_m3: 0}
        free: Temporarily disconnected premises
        reason: The premises were disconnected, and no water passed the meter.
        clause: 5.7(1)
        stop: yes
  - name: fire-supply
    rules:
      - when: {fire_only: yes}
        free: Fire-fighting supply
        reason: A supply that is only for fire fighting pays nothing.
        clause: 5.2.2
        stop: yes
  - name: two-blocks
    description: A special agreement with a cheaper first block.
    rules:
      - {charge: $name-first, quantity: volume_m3, up_to: rate($name-block), reason: The agreement's first block., clause: 5.4}
      - {charge: $name-rest, quantity: volume_m3, above: rate($name-block), reason: Water above the agreement's first block., clause: 5.4, stop: yes}

services:
  - code: B1
    name: Install a meter
    process: B1
    description: Fit a meter at premises that have none.
    clause: 8.2.1
    choices: {finding: [installed, impractical]}
    defaults: {finding: installed}
    rules:
      - {use: not-done, inputs: {job: installation}}
      - when: {finding: impractical}
        waive: survey
        reason: A meter is impractical here, so the survey is not charged.
        clause: 8.2.1(3)
        stop: yes
      - {use: metering, inputs: {job: installation, why: "The price for this size, type and place of meter."}}
  - code: B3
    name: Test a meter's accuracy
    process: B3
    description: Exchange the meter and send it for testing. The test is free if the meter is faulty.
    clause: 8.2.2
    choices: {finding: [accurate, faulty]}
    rules:
      - {use: not-done, inputs: {job: accuracy-test}}
      - {when: {finding: accurate}, use: metering, inputs: {job: accuracy-test, why: The test found the meter accurate.}}
      - {when: {finding: accurate, engineer_report: yes}, charge: 2.21, reason: The retailer asked for a report besides the certificate.}
      - {when: {finding: faulty}, use: waived-test, inputs: {why: The test found the meter faulty.}}
  - code: B5
    name: Repair or replace a faulty meter
    process: B5
    description: Investigate a faulty, damaged or missing meter, and put it right.
    clause: 8.2.5
    choices: {finding: [working, faulty, customer_damage]}
    rules:
      - when: {aborted: yes, finding: not given}
        use: not-done
        inputs: {job: 7.01}
        note: Until damage by the customer is found, the visit is an investigation, so its abortive charge is a survey's.
      - {when: {cancelled_after_survey: yes, aborted: no}, use: not-done, inputs: {job: 7.01}}
      - when: {finding: customer_damage}
        use: meter-change
        inputs: {why: "The retailer or its customer caused the damage, so it is charged as a change of meter."}
      - {use: not-done, inputs: {job: 7.01}}
      - {when: {finding: working}, charge: 7.01, reason: The meter was found in place and working., clause: 8.2.5(2)(a)}
      - when: {finding: faulty}
        waive: 7.01
        reason: The meter was faulty, and neither the retailer nor its customer caused that.
        clause: 8.2.5(2)(b)
      - {when: {out_of_hours: yes}, use: surcharge, inputs: {job: 7.01, times: 1}, stop: yes}
      - when: {separate_survey: yes, survey_out_of_hours: yes}
        charge: 7.01
        column: out-of-hours
        reason: The retailer asked for the investigation outside working hours.
        clause: 8.2.5(2)(c)
  - code: B7
    name: Change a meter's size, model or place
    process: B7
    description: Replace a working meter with a different one, or move it.
    clause: 8.2.3
    rules:
      - {use: meter-change, inputs: {why: "The price for this size, type and place of meter."}}
  - code: C1
    name: Verify meter details or supply arrangements
    process: C1
    description: Check what the market register holds. A simple visit takes up to an hour, and a complex one longer.
    clause: 8.3
    choices: {finding: [data_correct, data_wrong]}
    rules:
      - when: {aborted: yes, site_visit: none}
        use: abortive-charge
        inputs: {job: 3.02, times: 1}
        note: A visit was booked, though none was asked for. Both kinds of visit have the same abortive charge.
      - {when: {aborted: yes}, use: abortive-charge, inputs: {job: verification, times: 1}}
      - {when: {site_visit: none, desktop: no}, invalid: "Choose a desktop check, a site visit or both."}
      - {when: {desktop: yes}, charge: 3.01, reason: The registered data was checked and found correct.}
      - charge: verification
        reason: The registered data was checked on site and found correct.
        note: The example in 8.3 treats this visit as the survey, so no survey is charged beside it.
      - {when: {finding: data_wrong}, waive_all: The registered data was wrong., clause: 8.3(3)}
      - {use: surcharge, inputs: {job: verification, times: 1}}
  - code: H1
    name: Ask for an allowance or volumetric adjustment
    process: H1
    description: For fire fighting, a leak caused by the wholesaler's assets, or a faulty meter.
    clause: 5.5
    choices: {finding: [upheld, not_upheld]}
    rules:
      - {free: Allowance or volumetric adjustment, reason: The schedule has no charge for assessing one.}
  - code: H2
    name: Ask for a contribution towards a meter
    process: H2
    description: A payment to the retailer, where a meter was found impractical.
    clause: 8.2.1(4)
    rules:
      - {pay: contribution, reason: "A meter was found impractical, so the wholesaler contributes towards one."}
  - code: H3
    name: Review unmeasured or assessed charges
    process: H3
    clause: 5.3.1(2)
    choices: {finding: [upheld, not_upheld]}
    rules:
      - {free: Review of unmeasured or assessed charges, reason: The schedule has no charge for a review.}
  - code: H4
    name: Give notice of a change of tariff
    process: H4
    description: The wholesaler moves a supply point that no longer qualifies for its tariff.
    clause: 5.2.3(4)
    wholesaler_only: yes
    rules:
      - {free: Notice of a change of tariff, reason: The schedule has no charge for a change of tariff.}
  - code: H5
    name: Apply for a change of tariff
    process: H5
    description: The new tariff starts on the day of the application, unless there is evidence of an earlier request.
    clause: 5.2.3(4)
    choices: {finding: [upheld, not_upheld]}
    rules:
      - {free: Application for a change of tariff, reason: The schedule has no charge for a change of tariff.}
  - code: I1
    name: Disconnect for non-payment
    process: I1
    description: Needs a copy of the final notice. Protected premises cannot be disconnected.
    clause: 8.4
    rules:
      - when: {protected_premises: yes}
        refuse: Premises protected by Schedule 4A of the Water Industry Act 1991 cannot be disconnected for non-payment
        clause: 8.4(8)
      - {use: not-disconnected}
      - use: separate-survey
        inputs: {clause: 8.4(4)}
        note: A permanent disconnection for non-payment pays for its survey. Only the customer's own request is excused.
      - {use: disconnection}
  - code: I5
    name: Disconnect at the customer's request
    process: I5
    clause: 8.4
    rules:
      - {use: not-disconnected}
      - {when: {permanent: no}, use: separate-survey, inputs: {clause: 8.4(4)}}
      - when: {permanent: yes, separate_survey: yes}
        waive: survey
        quantity: technicians
        reason: The survey is free when the customer asks for a permanent disconnection.
        clause: 8.4(4)
      - {use: disconnection}
  - code: I7
    name: Use powers of entry to disconnect
    process: I7
    clause: 8.4
    rules:
      - {charge: 5.03}
  - code: I8
    name: Reconnect after non-payment
    process: I8
    clause: 8.4
    rules:
      - {use: reconnection}
  - code: I10
    name: Reconnect after a breach is put right
    process: I10
    clause: 8.4
    rules:
      - {use: reconnection}
  - code: I11
    name: Reconnect after a customer's disconnection
    process: I11
    clause: 8.4
    rules:
      - {use: reconnection}
  - code: meter-read
    name: Read a meter
    description: An ad hoc read, in working hours.
    clause: 8.5
    rules:
      - {when: {out_of_hours: yes}, refuse: Meters are read only in working hours, clause: 8.5(1)}
      - {when: {aborted: yes}, use: abortive-charge, inputs: {job: meter-read, times: 1}}
      - {when: {meters: 0}, invalid: Say how many meters are to be read.}
      - {charge: meter-read, quantity: meters, reason: Each meter read is charged.}
  - code: survey
    name: Survey or inspect a site
    clause: 8.6
    rules:
      - {when: {aborted: yes}, use: abortive-charge, inputs: {job: survey, times: technicians}}
      - {charge: survey, quantity: technicians, reason: A survey is charged by its length for each technician.}
      - {use: surcharge, inputs: {job: survey, times: technicians}}
  - code: lead-pipe
    name: Replace a lead communication pipe
    description: In working hours, once the customer's own pipe has been replaced.
    clause: 8.7
    rules:
      - {when: {out_of_hours: yes}, refuse: Lead pipes are replaced only in working hours, clause: 8.7(2)}
      - {use: not-done, inputs: {job: lead-pipe}}
      - {use: survey, inputs: {clause: 8.7(1), why: Replacing a lead pipe always needs a survey.}}
      - {charge: lead-pipe, reason: The price for this length of pipe.}
  - code: stop-valve
    name: Move an outside stop tap
    clause: 8.8
    rules:
      - {use: not-done, inputs: {job: stop-tap}}
      - {use: survey, inputs: {clause: 8.8(4), why: Moving a stop tap always needs a survey.}}
      - {charge: stop-tap, reason: The price for this size of pipe.}
      - {use: surcharge, inputs: {job: stop-tap, times: 1}}
  - code: pressure-check
    name: Check pressure and flow
    description: The check is free if the pressure or the flow falls short.
    clause: 8.9
    choices: {finding: [adequate, inadequate]}
    rules:
      - {when: {aborted: yes}, use: abortive-charge, inputs: {job: pressure-check, times: technicians}}
      - {when: {finding: adequate}, charge: pressure-check, quantity: technicians, reason: The pressure and flow met the standard.}
      - when: {finding: inadequate}
        waive: pressure-check
        quantity: technicians
        reason: The pressure or flow fell short of the standard.
        clause: 8.9(2)
      - {use: surcharge, inputs: {job: pressure-check, times: technicians}}
  - code: damage
    name: Repair damaged apparatus
    description: Recovers the cost of damage by the retailer, its customer or their contractors.
    clause: 8.10
    wholesaler_only: yes
    rules:
      - {charge: 12.01}
  - code: logger-splitter
    name: Fit a splitter lead for a data logger
    clause: 8.11
    rules:
      - {use: logger-work, inputs: {first: 15.01, further: 15.01a}}
  - code: temporary-logger
    name: Log a meter temporarily
    description: Fit and collect a logger, and supply its data.
    clause: 8.11
    rules:
      - {use: logger-work, inputs: {first: 15.02, further: 15.02a}}
  - code: usage-data
    name: Get data from the wholesaler's loggers
    description: Needs 10 business days' notice.
    clause: 8.12
    rules:
      - {when: {usage_data: history}, charge: 16.07}
      - {when: {loggers: 0}, invalid: Say how many loggers there are.}
      - {when: {usage_data: registration}, charge: 16.01, quantity: loggers, reason: Each logger is registered once.}
      - {when: {usage_data: yearly}, charge: 16.06, quantity: loggers, reason: Data is charged each year for each logger.}
      - {when: {advanced_reports: yes}, charge: 16.05}
  - code: mapping
    name: Get mapping information
    clause: 6.9
    rules:
      - {when: {mapping: map}, charge: map, reason: The retailer asked for a map.}
      - {when: {mapping: portal}, charge: map-portal, reason: The retailer holds an Ordnance Survey licence and asked to register.}
  - code: hydrant
    name: Install or maintain a fire hydrant
    clause: 8.13
    rules:
      - {when: {out_of_hours: yes}, quote: Hydrant work is not routinely done outside working hours, clause: 8.13(4)}
      - {use: not-done, inputs: {job: hydrant-work}}
      - {use: survey, inputs: {clause: 8.13(1), why: Hydrant work always needs a survey.}}
      - when: {hydrant_work: not new_on_existing_main or new_on_new_main or new_at_wash_out or abandon or minor, terminal_hydrant: yes}
        charge: hydrant-work
        quantity: rate(9.19)
        reason: Maintaining a terminal hydrant costs a share of the usual charge (row 9.19).
        note: The share applies to the maintenance rows printed above it, 9.07 to 9.16.
        stop: yes
      - {charge: hydrant-work, reason: The price for this work.}
  - code: hydrant-licence
    name: Get a licence to draw from a hydrant
    clause: 8.13(3)
    rules:
      - {when: {out_of_hours: yes}, quote: Hydrant work is not routinely done outside working hours, clause: 8.13(4)}
      - {when: {aborted: yes}, use: abortive-charge, inputs: {job: 9.01, times: 1}}
      - {when: {inspection: yes}, charge: 9.01}
      - {when: {inspection: no}, charge: 9.02}
  - code: standpipe-hire
    name: Hire a standpipe
    description: Charged by the week, with a deposit that is returned at the end. Collected from a depot in working hours.
    clause: 8.14
    rules:
      - {use: standpipe-licence}
      - {when: {standpipe_size: 19}, charge: 13.01, quantity: standpipes, reason: Returned when the hire ends.}
      - {when: {standpipe_size: 19}, charge: 13.03, quantity: standpipes, reason: Charged each week until the hire ends.}
      - {when: {standpipe_size: 63}, charge: 13.02, quantity: standpipes, reason: Returned when the hire ends.}
      - {when: {standpipe_size: 63}, charge: 13.05, quantity: standpipes, reason: Charged each week until the hire ends.}
  - code: standpipe-purchase
    name: Buy a standpipe
    description: With its licence. Collected from a depot in working hours.
    clause: 8.14
    rules:
      - {use: standpipe-licence}
      - {when: {standpipe_size: 19}, charge: 13.07, quantity: standpipes, reason: Bought outright.}
      - {when: {standpipe_size: 63}, charge: 13.08, quantity: standpipes, reason: Bought outright.}
      - {charge: 13.09, quantity: valve_keys, reason: Bought outright.}

  - code: metered-water
    name: Metered water
    kind: supply
    clause: 5.2
    rules:
      - {use: unoccupied-and-metered}
      - {when: {band: AFWP001}, use: two-blocks, inputs: {name: AFWP001}}
      - {when: {band: AFWP007}, use: two-blocks, inputs: {name: AFWP007}}
      - when: {status: vacant}
        charge: volumetric
        quantity: volume_m3
        reason: Water passed the meter of vacant premises, which pay for the water alone.
        clause: 5.6(2)
        stop: yes
      - when: {status: disconnected}
        charge: volumetric
        quantity: volume_m3
        reason: Water passed the meter of disconnected premises, which pay for the water alone.
        clause: 5.7(2)
        stop: yes
      - {charge: standing-charge, per: meter, reason: The yearly charge for this size of meter., clause: 5.2.3(6)}
      - when: {field_supply: yes}
        charge: field-supply
        per: supply_point
        clause: 7
        note: The appendix lists this charge apart from the standing charges, so it is paid as well as one.
      - charge: user-fixed-charge
        per: site
        reason: The band's yearly charge, paid once for the premises by its largest supply point.
        clause: 5.2.3(7)
      - {charge: volumetric, quantity: volume_m3, reason: The metered volume at the rate for its region and band., clause: 5.2.3(6)}
  - code: metered-non-potable
    name: Non-potable water by special agreement
    kind: supply
    clause: 5.4
    rules:
      - {use: unoccupied-and-metered}
      - {when: {status: occupied}, charge: non-potable-fixed, per: supply_point, reason: The agreement's yearly charge.}
      - {charge: non-potable-water, quantity: volume_m3, reason: The metered volume at the agreement's rate.}
  - code: unmeasured-water
    name: Unmeasured water
    kind: supply
    clause: 5.3.2
    rules:
      - {use: unoccupied-and-unmetered}
      - {charge: unmeasured-standing, reason: The yearly charge for all premises charged by rateable value., clause: 5.3.2(1)(a)}
      - {when: {rateable_value: over 50}, charge: rateable-value, quantity: rateable_value, clause: 5.3.2(1)(b)}
  - code: assessed-water
    name: Assessed water
    kind: supply
    clause: 5.3.3
    rules:
      - {use: unoccupied-and-unmetered}
      - {charge: assessed-standing, reason: The yearly charge for assessed premises., clause: 5.3.3(1)}
      - when: {assessed_m3: given}
        charge: assessed-water
        quantity: assessed_m3
        reason: The yearly use was assessed for these premises.
        clause: 5.3.3(7)
        stop: yes
      - when: {region: southeast}
        charge: assessed-water
        quantity: (people + part_time * rate(use-part-time)) * table(use-by-canteen) + residents * rate(use-resident)
        reason: The yearly use is assessed from the staff and residents, with a smaller allowance for part-time staff.
        clause: 5.3.3(5)
        note: The region's own table halves the allowance for part-time staff. We follow it over 5.3.3(3).
        stop: yes
      - when: {region: central, assessed_since_2000: yes}
        charge: assessed-water
        quantity: max(people + part_time + residents, 2) * rate(use-since-2000)
        reason: Premises assessed since 2000 keep one allowance for each person, for at least two people.
        clause: 5.3.3(6)
        stop: yes
      - charge: assessed-water
        quantity: (people + part_time + residents) * table(use-by-business)
        reason: The yearly use is assessed from the number of people and the type of business.
        clause: 5.3.3(4)

examples:
  - name: Install a 15 mm in-line meter, with a survey
    clause: 8.2.1
    service: B1
    facts: {meter_size_mm: 15, meter_type: inline, fitting: existing_box, separate_survey: yes}
    net: 233.00
  - name: Test a 25 mm meter that proves accurate
    clause: 8.2.2
    service: B3
    facts: {meter_size_mm: 25, meter_type: inline, finding: accurate, separate_survey: yes}
    net: 693.00
  - name: Change a 15 mm manifold meter out of hours
    clause: 8.2.3
    service: B7
    facts: {meter_size_mm: 15, meter_type: manifold, fitting: existing_box, out_of_hours: yes, separate_survey: yes}
    net: 446.00
  - name: Move a 20 mm meter after a two-hour survey
    clause: 8.2.4
    service: B7
    facts: {meter_size_mm: 20, meter_type: inline, fitting: external_private, relocate: yes, separate_survey: yes, survey_hours: 2}
    net: 903.00
  - name: Simple verification out of hours
    clause: 8.3
    service: C1
    facts: {site_visit: simple, finding: data_correct, out_of_hours: yes}
    net: 234.00
  - name: Temporary disconnection out of hours, with a survey
    clause: 8.4
    service: I1
    facts: {out_of_hours: yes, separate_survey: yes}
    net: 355.00
  - name: Two-hour survey by two technicians
    clause: 8.6
    service: survey
    facts: {survey_hours: 2, technicians: 2}
    net: 352.00
  - name: The same survey, aborted
    clause: 8.6
    service: survey
    facts: {survey_hours: 2, technicians: 2, aborted: yes}
    net: 242.00
  - name: Move a stop tap
    clause: 8.8
    service: stop-valve
    facts: {pipe_size_mm: 25}
    net: 632.00
  - name: One-hour pressure check out of hours
    clause: 8.9
    service: pressure-check
    facts: {survey_hours: 1, finding: adequate, out_of_hours: yes}
    net: 234.00
