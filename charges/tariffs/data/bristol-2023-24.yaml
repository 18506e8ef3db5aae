code: bristol
year: 2023-24
title: Bristol Water wholesale charges 2023/24
wholesaler: bristol
wholesaler_name: Bristol Water
starts: 2023-04-01
ends: 2024-03-31
source: Bristol Water, Schedule of Wholesale Charges, 1 April 2023 to 31 March 2024.
notes:
  - Prices exclude VAT. That everything is standard-rated is an assumption.
  - The document gives its rows no references, so each reference is the paragraph's number and a name of ours.
  - Household prices are the wholesale part of the bill only. Developer services and standpipes are published separately.

terms:
  working_hours: {start: "09:00", end: "17:00"}
  cancellation_notice: {length: 0, unit: hours}
  missed_appointment_payments: [{amount: 20.00}, {amount: 50.00, since: 2025-07-02}]
  note: >-
    The document charges for a missed appointment (11.14), but not for a cancelled one. It does not say what its standard
    hours are: those, the service level and the missed-appointment payments are assumptions.

facts:
  - {name: radio_read, label: The new meter is read by radio (RF)}
  - {name: meter_option, label: It is a meter option, help: An unmeasured customer has chosen to have a meter.}
  - {name: after_accredited_entity, label: The disconnection was made by an accredited entity}
  - {name: breach_remains, label: The breach is still there, source: desk}
  - {name: earlier_abortive_charges, label: Abortive charges already made for this breach, type: count, source: desk}
  - {name: leak_still_running, label: The leak is still running, source: desk}
  - name: wholesaler_was_late
    label: The wholesaler was outside its service level
    help: And it agreed beforehand that an accredited entity should do the work.
  - {name: erroneous_application, label: The application is wrong, source: desk}
  - {name: change_of_use, label: The site is entering the market through a change of use}
  - {name: not_a_gap_site, label: "The site is a new connection, or was registered in the last 12 months"}
  - {name: troughs, label: Number of unmetered troughs and standpipes, type: count, source: supply_point}
  - name: gap_site_allowance
    label: Allowance due under the market's scheme
    type: number
    unit: £
    help: The schedule gives only the cap. The scheme's own terms give the amount.
  - name: no_occupier_found
    label: No occupier was identified
    source: supply_point
    help: Water used at vacant premises is charged only when there is someone to charge.
  - {name: furnished, label: The premises are furnished or used for storage, source: supply_point}
  - name: low_use_refurbishment
    label: The refurbishment reduction is agreed
    source: supply_point
    help: For unfurnished premises that use little water during the works.
  - {name: sprinklers, label: Number of sprinklers, type: count, source: supply_point}
  - {name: type_c_items, label: Number of items on miscellaneous charge C, type: count, source: supply_point}
  - {name: process_use, label: Water is used in a production process, source: supply_point}
  - name: dwelling
    label: What the charge is based on
    type: choice
    source: supply_point
    default: rated
    choices:
      rated: The property's own rateable value
      caravan: A caravan's own rateable value
      bedsit: The notional value of a bedsit
      flat: The notional value of a flat or maisonette
      terrace: The notional value of a terraced house
      semi_detached: The notional value of a semi-detached house
      detached: The notional value of a detached house
      temporary_caravan: The notional value of a temporary caravan
      unrated: A fixed fee, as no value applies
  - {name: bedrooms, label: Number of bedrooms, type: count, source: supply_point, default: 1}
  - {name: single_occupier, label: There is only one occupier, source: supply_point}
  - {name: sheltered, label: It is sheltered housing with a shared laundry, source: supply_point}
  - {name: share_charged, label: The share that is charged, type: number, source: rules, default: 1}
  - name: agreed_m3
    label: Agreed yearly use for each
    type: number
    unit: m³
    default: 0
    help: Leave it blank to use the band's assumed volume.
  - name: customers
    label: Customers
    type: list
    help: One entry for each band of customer on the site.
    fields: [region, band, count, meter_size_mm, volume_m3, agreed_m3]

bands:
  - {value: A, label: Band A (250 to 500 Ml), services: [metered-water, metered-non-potable, nav-bulk-rate], from_m3: 250000}
  - {value: B, label: Band B (100 to 250 Ml), services: [metered-water, metered-non-potable, nav-bulk-rate], from_m3: 100000, to_m3: 250000}
  - {value: C, label: Band C (50 to 100 Ml), services: [metered-water, metered-non-potable, nav-bulk-rate], from_m3: 50000, to_m3: 100000}
  - {value: D, label: Band D (15 to 50 Ml), services: [metered-water, metered-non-potable, nav-bulk-rate], from_m3: 15000, to_m3: 50000}
  - {value: E, label: Band E (5 to 15 Ml), services: [metered-water, metered-non-potable, nav-bulk-rate], from_m3: 5000, to_m3: 15000}
  - {value: F, label: Band F (1 to 5 Ml), services: [metered-water, metered-non-potable, nav-bulk-rate], from_m3: 1000, to_m3: 5000}
  - {value: G, label: Band G (under 1 Ml), services: [metered-water, metered-non-potable, nav-bulk-rate], from_m3: 0, to_m3: 1000}
  - {value: Z, label: Band Z (free supply), services: [metered-water, metered-non-potable]}
  - {value: SA1, label: Special agreement 1, services: [metered-water]}
  - {value: SA2, label: Special agreement 2, services: [metered-water]}
  - {value: SA3, label: Special agreement 3, services: [metered-water]}
  - {value: SA4, label: Special agreement 4, services: [metered-water]}
  - {value: SA5, label: Special agreement 5, services: [metered-water]}
  - {value: SA6, label: Special agreement 6, services: [metered-water]}
  - {value: household, label: Households, services: [nav-bulk-rate]}

cmos_codes:
  - {code: MPBANDA, service: metered-water, when: {band: A, household: no}}
  - {code: MPBANDB, service: metered-water, when: {band: B, household: no}}
  - {code: MPBANDC, service: metered-water, when: {band: C, household: no}}
  - {code: MPBANDD, service: metered-water, when: {band: D, household: no}}
  - {code: MPBANDE, service: metered-water, when: {band: E, household: no}}
  - {code: MPBANDF, service: metered-water, when: {band: F, household: no}}
  - {code: MPBANDG, service: metered-water, when: {band: G, household: no}}
  - {code: MPBANDZ, service: metered-water, when: {band: Z, household: no}}
  - {code: SA1, service: metered-water, when: {band: SA1, household: no}}
  - {code: SA2, service: metered-water, when: {band: SA2, household: no}}
  - {code: SA3, service: metered-water, when: {band: SA3, household: no}}
  - {code: SA4, service: metered-water, when: {band: SA4, household: no}}
  - {code: SA5, service: metered-water, when: {band: SA5, household: no}}
  - {code: SA6, service: metered-water, when: {band: SA6, household: no}}
  - {code: MNPBANDA, service: metered-non-potable, when: {band: A}}
  - {code: MNPBANDB, service: metered-non-potable, when: {band: B}}
  - {code: MNPBANDC, service: metered-non-potable, when: {band: C}}
  - {code: MNPBANDD, service: metered-non-potable, when: {band: D}}
  - {code: MNPBANDE, service: metered-non-potable, when: {band: E}}
  - {code: MNPBANDF, service: metered-non-potable, when: {band: F}}
  - {code: MNPBANDG, service: metered-non-potable, when: {band: G}}
  - {code: MNPBANDZ, service: metered-non-potable, when: {band: Z}}
  - {code: ATZ, service: assessed-water, when: {band: Z, household: no}}
  - {code: ATA, service: assessed-water, when: {household: no}}
  - {code: UTZ, service: unmeasured-water, when: {band: Z, household: no}}
  - {code: UTA, service: unmeasured-water, when: {household: no}}

rates:
  # Sections 3 to 9 and Appendix Two: primary charges
  - group: Unmeasured households
    unit: year
    rows:
      - [3.2, Household unmeasured standing charge, 11.84, {clause: 3.2}]
      - [3.3, Household water by rateable value, 1.3435, {clause: 3.3, unit: £ of rateable value}]
      - [3.4, Caravan water by rateable value, 1.0077, {clause: 3.4, unit: £ of rateable value}]
      - [3.6, Share charged during low-use refurbishment, 0.50, {clause: "3.6, 6.6", unit: of the charge, parameter: yes}]
      - [3.9, Household sprinkler fee, 50, {clause: 3.9}]
      - [9.1.bedroom, Notional value of each bedroom after the fourth, 30, {clause: 9.1(b), unit: £ of rateable value, parameter: yes}]
      - [9.1.fixed, Fixed fee where no rateable value applies, 274.87, {clause: 9.1(c)}]
  - group: Measured and assessed households
    unit: year
    rows:
      - [4.2, Household measured standing charge, 13.53, {clause: 4.2}]
      - [4.3, Household water, 1.5117, {clause: 4.3, unit: m³}]
      - [4.4.first, Assessed charge for the first bedroom, 83.93, {clause: 4.4}]
      - [4.4.further, Assessed charge for each further bedroom, 56.85, {clause: 4.4}]
      - [9.4.sheltered, Discount on the bedroom charges of sheltered housing, 0.15, {clause: 9.4(b), unit: of the charge, parameter: yes}]
  - group: Measured water
    clause: 5.2
    unit: year
    rows:
      - [5.2.A.fixed, Band A fixed charge, 26810.70]
      - [5.2.A.volume, Band A water, 1.0992, {unit: m³}]
      - [5.2.B.fixed, Band B fixed charge, 10667.57]
      - [5.2.B.volume, Band B water, 1.1686, {unit: m³}]
      - [5.2.C.fixed, Band C fixed charge, 4579.72]
      - [5.2.C.volume, Band C water, 1.2350, {unit: m³}]
      - [5.2.D.fixed, Band D fixed charge, 2074.10]
      - [5.2.D.volume, Band D water, 1.3002, {unit: m³}]
      - [5.2.E.fixed, Band E fixed charge, 42.89]
      - [5.2.E.volume, Band E water, 1.4673, {unit: m³}]
      - [5.2.F.fixed, Band F fixed charge, 12.46]
      - [5.2.F.volume, Band F water, 1.4885, {unit: m³}]
      - [5.2.G.fixed, Band G fixed charge, 5.75]
      - [5.2.G.volume, Band G water, 1.5079, {unit: m³}]
  - group: Assessed water
    clause: 5.3
    unit: year
    rows:
      - [5.3.standing, Assessed standing charge, 5.75]
      - [5.3.first, Assessed charge for the first band of employees, 65.59]
      - [5.3.further, Assessed charge for each further band of employees, 47.15]
      - [5.3.band-size, Employees in a band, 5, {unit: employees, parameter: yes}]
  - group: Unmeasured water
    unit: year
    rows:
      - [6.2, Unmeasured standing charge, 11.84, {clause: 6.2}]
      - [6.3, Water by rateable value, 1.3435, {clause: 6.3, unit: £ of rateable value}]
      - [6.4, Unmetered trough or fixed standpipe, 380.99, {clause: 6.4}]
      - [D7254, Maximum rateable value charge, 9999.00, {clause: Appendix Two}]
      - [D7257, Sprinkler (miscellaneous charge B), 50.00, {clause: Appendix Two, note: The appendix does not say what it is for. It equals the sprinkler fee in 3.9.}]
      - [D7258, Miscellaneous charge C, 50.00, {clause: Appendix Two, note: The appendix does not say what it is for.}]
  - group: Special agreements
    clause: 7.4
    unit: m³
    rows:
      - [SA1.fixed, Special agreement 1 fixed charge, 0.00, {unit: year}]
      - [SA1.block, Special agreement 1 first block size, 273, {unit: m³ a year, parameter: yes}]
      - [SA1.first, Special agreement 1 first block, 0.0239]
      - [SA1.volume, Special agreement 1 water, 1.4136]
      - [SA2.fixed, Special agreement 2 fixed charge, 0.00, {unit: year}]
      - [SA2.volume, Special agreement 2 water, 0.8729]
      - [SA3.fixed, Special agreement 3 fixed charge, 0.00, {unit: year}]
      - [SA3.volume, Special agreement 3 water, 0.00]
      - [SA4.fixed, Special agreement 4 fixed charge, 3087.50, {unit: year}]
      - [SA4.volume, Special agreement 4 water, 0.00]
      - [SA5.fixed, Special agreement 5 fixed charge, 12.93, {unit: year}]
      - [SA5.block, Special agreement 5 first block size, 2200, {unit: m³ a year, parameter: yes}]
      - [SA5.first, Special agreement 5 first block, 0.00, {note: "Printed as n/a, and read as the free allowance of 7.3(c)."}]
      - [SA5.volume, Special agreement 5 water, 1.4885]
      - [SA6.fixed, Special agreement 6 fixed charge, 5.96, {unit: year}]
      - [SA6.block, Special agreement 6 first block size, 700, {unit: m³ a year, parameter: yes}]
      - [SA6.first, Special agreement 6 first block, 0.00, {note: "Printed as n/a, and read as the free allowance of 7.3(c)."}]
      - [SA6.volume, Special agreement 6 water, 0.8293]
  - group: Non-potable water
    clause: 8.3
    unit: year
    rows:
      - [8.3.A-C, Non-potable water in bands A to C, on application, {unit: m³}]
      - [8.3.D.fixed, Band D non-potable fixed charge, 2074.10]
      - [8.3.D.volume, Band D non-potable water, 1.1962, {unit: m³}]
      - [8.3.E.fixed, Band E non-potable fixed charge, 42.89]
      - [8.3.E.volume, Band E non-potable water, 1.3499, {unit: m³}]
      - [8.3.F.fixed, Band F non-potable fixed charge, 12.46]
      - [8.3.F.volume, Band F non-potable water, 1.3694, {unit: m³}]
      - [8.3.G.fixed, Band G non-potable fixed charge, 5.75]
      - [8.3.G.volume, Band G non-potable water, 1.3872, {unit: m³}]

  # Section 11: non-primary charges
  - group: Verification and water regulations
    columns: {out-of-hours: out of hours}
    rows:
      - [11.3.visit, Verification visit, 81, 109, {clause: 11.3}]
      - [11.3.resource, Further person on a verification visit, 81, {clause: 11.3}]
      - [11.4.aborted, Aborted water regulations visit, 86, {clause: 11.4}]
      - [11.4.inspection, Repeat water regulations inspection, 86, 116, {clause: 11.4}]
      - [11.4.resource, Further person on an inspection, 86, {clause: 11.4}]
      - [11.5, Advice on water regulations, 86, {clause: 11.5}]
  - group: Disconnections and reconnections
    columns: {out-of-hours: out of hours}
    rows:
      - [11.6.non-payment, Temporary disconnection for non-payment, 95, 144, {clause: 11.6}]
      - [11.6.breach, Temporary disconnection for a breach or illegal use, 95, 153, {clause: 11.6}]
      - [11.6.request, Temporary disconnection on request, 92, 120, {clause: 11.6}]
      - [11.7.survey, Survey for a permanent disconnection, 81, 109, {clause: 11.7}]
      - [11.7.resource, Further person on a disconnection survey, 81, {clause: 11.7}]
      - [11.7.disconnection, Permanent disconnection for non-payment, on application, {clause: 11.7}]
      - [11.8.survey, Survey for a permanent disconnection that was cancelled, 81, {clause: 11.8}]
      - [11.8.disconnection, Permanent disconnection at the customer's request, 0, {clause: 11.8}]
      - [11.9.reconnection, Reconnection, 81, 109, {clause: 11.9}]
      - [11.9.accredited, Reconnection after an accredited entity's disconnection, 109, {clause: 11.9}]
  - group: Metering
    clause: 11.10
    columns: {out-of-hours: out of hours}
    rows:
      - [11.10.survey, Metering survey, 80, 109]
      - [11.10.resource, Further person on a metering survey, 80]
      - [11.10.option-survey, Meter option survey, 92, 114]
      - [11.10.option, A meter option installation, on application]
      - [11.10.install, Installing a concentric meter in a stop tap box, 172]
      - [11.10.concentric, Exchanging a concentric meter, 103]
      - [11.10.radio, Exchanging for a radio-read concentric meter, 172]
      - [11.10.inline-25, Exchanging an in-line meter of up to 25 mm, 229]
      - [11.10.inline-40, Exchanging an in-line meter of up to 40 mm, 515]
      - [11.10.test, Accuracy test of a concentric meter, 200]
      - [9.3.test, Accuracy test of a household's meter, 80, {clause: 9.3(d)}]
  - group: Other services
    columns: {out-of-hours: out of hours}
    rows:
      - [11.11, Advice on water quality, 77, {clause: 11.11}]
      - [11.12, Visit to help an accredited entity, 81, 109, {clause: 11.12}]
      - [11.13, Visit that finds a leak still running, 81, {clause: 11.13}]
      - [11.14, Aborted visit or missed appointment, 81, {clause: 11.14}]
      - [11.15, Repairing damaged apparatus, on application, {clause: 11.15, note: "Charged at cost, with overhead and margin."}]
  - group: Contributions and incentives
    clause: 11.20
    rows:
      - [11.10.contribution, Contribution to an accredited entity's meter exchange, 29, {clause: 11.10, note: The meter is supplied too.}]
      - [11.10.contribution-late, Contribution to an exchange after a missed service level, 46, {clause: 11.10, note: The meter is supplied too.}]
      - [11.20.initial, Gap site initial payment, 75]
      - [11.20.change-of-use, Payment for entry by a change of use, 0]
      - [11.20.erroneous, Charge for a wrong gap site application, 15]
      - [11.20.cap, Gap site allowance for the first year at its cap, 500]
      - [11.20.allowance, Gap site allowance for the first year, 1, {unit: £ due, parameter: yes, note: The amount due is paid pound for pound up to the cap.}]

  # Section 12: bulk supply
  - group: Bulk supply to new appointees
    clause: 12.9
    unit: m³
    note: The standard rate less the costs avoided on the site. There is no standing charge (12.5).
    rows:
      - [12.9.A, Bulk supply for band A customers, 1.0459]
      - [12.9.B, Bulk supply for band B customers, 1.0562]
      - [12.9.C, Bulk supply for band C customers, 1.0620]
      - [12.9.D, Bulk supply for band D customers, 1.0829]
      - [12.9.E, Bulk supply for band E customers, 1.0919]
      - [12.9.F, Bulk supply for band F customers, 1.1122]
      - [12.9.G, Bulk supply for band G customers, 1.1865]
      - [12.9.household, Bulk supply for households, 1.2682]

tables:
  - name: notional-value
    description: Notional rateable value (£)
    clause: 9.1(b)
    gives: number
    by: [dwelling]
    across: bedrooms
    headings: [up to 1, 2, 3, at least 4]
    rows:
      - [bedsit, 80, invalid, invalid, invalid]
      - [flat, 110, 140, 170, 200]
      - [terrace, 170, 200, 230, 260]
      - [semi_detached, 230, 260, 290, 320]
      - [detached, 290, 320, 350, 380]
      - [temporary_caravan, 95, 95, 95, 95]
    message: A bedsit has one bedroom
  - name: fixed-charge
    description: Measured fixed charge
    clause: 5.2
    by: [band]
    rows:
      - [A, 5.2.A.fixed]
      - [B, 5.2.B.fixed]
      - [C, 5.2.C.fixed]
      - [D, 5.2.D.fixed]
      - [E, 5.2.E.fixed]
      - [F, 5.2.F.fixed]
      - [G, 5.2.G.fixed]
      - [SA1, SA1.fixed]
      - [SA2, SA2.fixed]
      - [SA3, SA3.fixed]
      - [SA4, SA4.fixed]
      - [SA5, SA5.fixed]
      - [SA6, SA6.fixed]
  - name: volume-charge
    description: Measured water by the cubic metre
    clause: 5.2
    by: [band]
    rows:
      - [A, 5.2.A.volume]
      - [B, 5.2.B.volume]
      - [C, 5.2.C.volume]
      - [D, 5.2.D.volume]
      - [E, 5.2.E.volume]
      - [F, 5.2.F.volume]
      - [G, 5.2.G.volume]
      - [SA2, SA2.volume]
      - [SA3, SA3.volume]
      - [SA4, SA4.volume]
  - name: non-potable-fixed-charge
    description: Non-potable fixed charge
    clause: 8.3
    by: [band]
    rows: [[A or B or C, 8.3.A-C], [D, 8.3.D.fixed], [E, 8.3.E.fixed], [F, 8.3.F.fixed], [G, 8.3.G.fixed]]
  - name: non-potable-volume-charge
    description: Non-potable water by the cubic metre
    clause: 8.3
    by: [band]
    rows: [[A or B or C, 8.3.A-C], [D, 8.3.D.volume], [E, 8.3.E.volume], [F, 8.3.F.volume], [G, 8.3.G.volume]]
  - name: installation
    description: Meter installation
    clause: 11.10
    by: [meter_option, meter_type, fitting]
    rows:
      - [yes, any, any, 11.10.option]
      - [no, manifold, existing_box, 11.10.install]
    otherwise: quote
  - name: exchange
    description: Meter exchange
    clause: 11.10
    by: [relocate, fitting, meter_type, meter_size_mm, radio_read]
    rows:
      - [no, existing_box, manifold, any, no, 11.10.concentric]
      - [no, existing_box, manifold, any, yes, 11.10.radio]
      - [no, existing_box, inline, up to 25, any, 11.10.inline-25]
      - [no, existing_box, inline, over 25 up to 40, any, 11.10.inline-40]
    otherwise: quote
  - name: accuracy-test
    description: Meter accuracy test
    clause: 11.10
    by: [meter_type, meter_size_mm]
    rows:
      - [manifold, 15 to 20, 11.10.test]
    otherwise: quote
  - name: metering-survey
    description: Metering survey
    clause: 11.10
    by: [meter_option]
    rows: [[no, 11.10.survey], [yes, 11.10.option-survey]]
  - name: site-survey
    description: Site survey
    clause: 11.10
    by: [permanent, meter_option]
    rows: [[yes, any, 11.7.survey], [no, no, 11.10.survey], [no, yes, 11.10.option-survey]]
  - name: non-payment-disconnection
    description: Disconnection for non-payment
    clause: 11.6
    by: [permanent]
    rows: [[no, 11.6.non-payment], [yes, 11.7.disconnection]]
  - name: requested-disconnection
    description: Disconnection at the customer's request
    clause: 11.6
    by: [permanent]
    rows: [[no, 11.6.request], [yes, 11.8.disconnection]]
  - name: bulk-supply-rate
    description: Bulk supply rate
    clause: 12.9
    by: [band]
    rows:
      - [A, 12.9.A]
      - [B, 12.9.B]
      - [C, 12.9.C]
      - [D, 12.9.D]
      - [E, 12.9.E]
      - [F, 12.9.F]
      - [G, 12.9.G]
      - [household, 12.9.household]
  - name: assumed-volume
    description: Assumed yearly use of a new appointee's customer (m³)
    clause: 12.10
    gives: number
    by: [band, agreed_m3]
    rows:
      - [A, 0, 500000]
      - [B, 0, 200000]
      - [C, 0, 100000]
      - [D, 0, 50000]
      - [E, 0, 12500]
      - [F, 0, 5000]
      - [G, 0, 100]
      - [household, 0, 100]
    otherwise: none
    note: An agreed volume takes the place of the assumed one.

rule_groups:
  - name: aborted-visit
    description: One price for any job, even one that needs a quotation or ends late.
    rules:
      - {when: {aborted: yes}, charge: 11.14, reason: The appointment was missed., stop: yes}
  - name: late
    rules:
      - {when: {late: yes}, waive: $work, reason: The work was finished outside the service level., clause: 11.2, stop: yes}
  - name: non-standard
    rules:
      - {when: {non_standard: yes}, quote: "Non-standard work, such as digging or changing the pipework, is priced by quotation", clause: $clause}
  - name: cancelled
    rules:
      - when: {cancelled_after_survey: yes}
        free: Cancelled request
        reason: The schedule has no survey charge for this work.
        stop: yes
  - name: job
    description: What comes before the price of a job that has no survey charge.
    rules:
      - {use: aborted-visit}
      - {use: late, inputs: {work: $work}}
      - {use: cancelled}
      - {use: non-standard, inputs: {clause: $clause}}
  - name: no-charge
    description: A request that the schedule does not charge for.
    rules:
      - {use: aborted-visit}
      - {when: {non_standard: yes, late: no}, quote: Non-standard work is priced by quotation, clause: 11.1}
      - {free: $work, reason: The schedule has no charge for this.}
  - name: by-hours
    rules:
      - {when: {out_of_hours: no}, charge: $rate, reason: "$why, in standard hours."}
      - {when: {out_of_hours: yes}, charge: $rate, column: out-of-hours, reason: "$why, out of hours at the retailer's request."}
  - name: further-people
    rules:
      - {charge: $resource, quantity: technicians - 1, reason: Each person after the first is charged the same at any hour.}
  - name: survey
    description: A survey, at the rate for its own visit.
    rules:
      - {when: {survey_out_of_hours: no}, charge: $survey, reason: A survey was made in standard hours.}
      - {when: {survey_out_of_hours: yes}, charge: $survey, column: out-of-hours, reason: A survey was made out of hours at the retailer's request.}
      - {use: further-people, inputs: {resource: $resource}}
  - name: metering
    description: What comes before the price of metering work.
    rules:
      - {use: aborted-visit}
      - {when: {late: yes, separate_survey: yes}, waive: $survey, reason: The work was finished outside the service level., clause: 11.2}
      - {use: late, inputs: {work: $work}}
      - {when: {cancelled_after_survey: yes}, use: survey, inputs: {survey: $survey, resource: 11.10.resource}, stop: yes}
      - {use: non-standard, inputs: {clause: 11.10}}
      - {when: {separate_survey: yes}, use: survey, inputs: {survey: $survey, resource: 11.10.resource}}
  - name: verification
    rules:
      - {use: job, inputs: {work: 11.3.visit, clause: 11.3}}
      - {use: by-hours, inputs: {rate: 11.3.visit, why: $why}}
      - {use: further-people, inputs: {resource: 11.3.resource}}
  - name: reconnection
    rules:
      - {when: {permanent: yes}, refuse: Only a temporary disconnection can be reconnected, clause: 11.9}
      - {use: job, inputs: {work: 11.9.reconnection, clause: 11.9}}
      - {when: {after_accredited_entity: yes}, charge: 11.9.accredited, reason: An accredited entity made the disconnection., stop: yes}
      - {use: by-hours, inputs: {rate: 11.9.reconnection, why: The supply was turned on}}
  - name: disconnected
    rules:
      - when: {status: disconnected}
        free: Disconnected premises
        reason: Nothing is charged during a temporary disconnection.
        clause: Appendix Two
        stop: yes
  - name: free-supply
    rules:
      - {when: {band: Z}, free: Free supply, reason: Band Z pays nothing., clause: 7.5, stop: yes}
  - name: vacant-and-measured
    rules:
      - when: {status: vacant, agricultural: no, volume_m3: 0}
        free: Vacant premises
        reason: The premises are vacant and the meter has not moved.
        clause: $clause
        stop: yes
      - when: {status: vacant, agricultural: no, household: no, no_occupier_found: yes}
        free: Vacant premises
        reason: The meter moved, but no occupier was identified.
        clause: 5.7
        stop: yes
  - name: unmetered
    description: The unmeasured and assessed supplies that pay nothing.
    rules:
      - {use: disconnected}
      - when: {status: vacant, furnished: no, low_use_refurbishment: no}
        free: Vacant premises
        reason: The premises are vacant and unfurnished.
        clause: "3.5, 6.5"
        stop: yes
      - {when: {band: given}, use: free-supply}
  - name: two-blocks
    rules:
      - {charge: $agreement.first, quantity: volume_m3, up_to: rate($agreement.block), reason: The agreement's first block.}
      - {charge: $agreement.volume, quantity: volume_m3, above: rate($agreement.block), reason: Water beyond the agreement's first block., stop: yes}
  - name: unmeasured-household
    rules:
      - {when: {sprinklers: at least 1}, charge: 3.9, quantity: share_charged, reason: The household uses a sprinkler.}
      - {when: {dwelling: unrated}, charge: 9.1.fixed, quantity: share_charged, reason: No real or notional value applies., stop: yes}
      - {charge: 3.2, quantity: share_charged, reason: The yearly charge for an unmeasured household.}
      - {when: {dwelling: rated}, charge: 3.3, quantity: rateable_value * share_charged, reason: The rate for each £ of rateable value., stop: yes}
      - {when: {dwelling: caravan}, charge: 3.4, quantity: rateable_value * share_charged, reason: Caravans pay a lower rate., stop: yes}
      - when: {dwelling: temporary_caravan}
        charge: 3.4
        quantity: table(notional-value) * share_charged
        reason: The caravan rate on a notional value.
        stop: yes
      - charge: 3.3
        quantity: (table(notional-value) + max(bedrooms - 4, 0) * rate(9.1.bedroom)) * share_charged
        reason: The rate for each £ of a notional value.
        clause: 9.1(b)
  - name: assessed-household
    rules:
      - {when: {sheltered: yes}, set: share_charged, value: 1 - rate(9.4.sheltered), clause: 9.4(b)}
      - {charge: 4.2, reason: Assessed households pay the measured standing charge.}
      - {charge: 4.4.first, quantity: share_charged, reason: "Every home pays for one bedroom, less any sheltered housing discount."}
      - when: {single_occupier: no}
        charge: 4.4.further
        quantity: max(bedrooms - 1, 0) * share_charged
        reason: A home with several occupiers pays for each further bedroom.

services:
  - code: B1
    name: Install a meter
    process: B1
    description: There is a fixed price for a concentric meter in an existing stop tap box.
    clause: 11.10
    choices: {finding: [installed, impractical]}
    defaults: {finding: installed}
    rules:
      - {use: metering, inputs: {work: installation, survey: metering-survey}}
      - {when: {finding: impractical}, waive: installation, reason: No meter could be installed., stop: yes}
      - {charge: installation, reason: A standard installation in an existing chamber.}
  - code: B3
    name: Test a meter's accuracy
    process: B3
    description: The test is free if the meter is faulty.
    clause: 11.10
    choices: {finding: [accurate, faulty]}
    rules:
      - {use: metering, inputs: {work: accuracy-test, survey: 11.10.survey}}
      - {when: {finding: faulty, household: yes}, waive: 9.3.test, reason: The meter is outside the legal limits., stop: yes}
      - {when: {finding: faulty}, waive: accuracy-test, reason: The meter is outside the legal limits., stop: yes}
      - {when: {household: yes}, charge: 9.3.test, reason: The meter is within the legal limits., stop: yes}
      - {charge: accuracy-test, reason: The meter is within the legal limits.}
  - code: B5
    name: Repair or replace a faulty meter
    process: B5
    description: Damage by the customer is charged at cost.
    clause: 11.10
    choices: {finding: [working, faulty, customer_damage]}
    rules:
      - {use: metering, inputs: {work: exchange, survey: 11.10.survey}}
      - {when: {finding: customer_damage}, charge: 11.15, stop: yes}
      - {when: {finding: faulty}, waive: exchange, description: Meter repair or replacement, reason: The wholesaler's own meter was faulty.}
      - {when: {finding: working}, free: Check of a meter, reason: The meter is working and was not exchanged.}
  - code: B6
    name: Claim a contribution for an accredited entity's meter exchange
    process: B6
    description: For a faulty concentric meter of up to 20 mm in a stop tap box. The wholesaler supplies the new meter.
    clause: 11.10
    rules:
      - {use: aborted-visit}
      - unless: {meter_type: manifold, fitting: existing_box, meter_size_mm: up to 20}
        refuse: The contribution is only for a concentric meter of up to 20 mm in an existing stop tap box
        clause: 11.10
      - {when: {wholesaler_was_late: yes}, pay: 11.10.contribution-late, reason: The wholesaler had missed its service level., stop: yes}
      - {pay: 11.10.contribution, reason: An accredited entity exchanged the faulty meter.}
  - code: B7
    name: Change a meter's size, model or place
    process: B7
    description: There are fixed prices for an exchange in the existing chamber.
    clause: 11.10
    rules:
      - {use: metering, inputs: {work: exchange, survey: 11.10.survey}}
      - {charge: exchange, reason: A standard exchange in the existing chamber.}
  - code: B10
    name: Change a meter at the wholesaler's wish
    process: B10
    clause: 11.10
    wholesaler_only: yes
    rules:
      - {use: no-charge, inputs: {work: Meter change at the wholesaler's wish}}
  - code: C1
    name: Verify meter details or supply arrangements
    process: C1
    description: The visit is free if the wholesaler's data is wrong.
    clause: 11.3
    choices: {finding: [data_correct, data_wrong]}
    rules:
      - when: {site_visit: none, aborted: no, non_standard: no}
        free: Verification without a visit
        reason: Only a site visit is charged.
        stop: yes
      - {use: verification, inputs: {why: The visit confirmed the details}}
      - {when: {finding: data_wrong}, waive_all: The wholesaler's data was wrong.}
  - code: H1
    name: Apply for an allowance or adjustment
    process: H1
    description: Leak allowances follow the wholesaler's leakage policy.
    clause: 5.5
    choices: {finding: [upheld, not_upheld]}
    rules:
      - {use: no-charge, inputs: {work: Application for an allowance}}
  - code: H2
    name: Ask for a contribution towards a meter
    process: H2
    clause: 11.10
    offered: no
    rules:
      - {refuse: The schedule offers no contribution towards a first meter, clause: 11.10}
  - code: H3
    name: Review unmeasured or assessed charges
    process: H3
    clause: 10.4
    choices: {finding: [upheld, not_upheld]}
    rules:
      - {use: no-charge, inputs: {work: Review of charges}}
  - code: H4
    name: Give notice of a change of tariff
    process: H4
    clause: 5.2
    wholesaler_only: yes
    rules:
      - {use: no-charge, inputs: {work: Notice of a change of tariff}}
  - code: H5
    name: Apply for a change of tariff
    process: H5
    clause: 5.2
    choices: {finding: [upheld, not_upheld]}
    rules:
      - {use: no-charge, inputs: {work: Application for a change of tariff}}
  - code: I1
    name: Disconnect for non-payment
    process: I1
    description: Protected premises cannot be disconnected. The retailer may be asked to attend a permanent disconnection.
    clause: 11.6
    rules:
      - when: {protected_premises: yes}
        refuse: Premises protected by Schedule 4A of the Water Industry Act 1991 cannot be disconnected for non-payment
      - when: {permanent: yes, cancelled_after_survey: yes, aborted: no, late: no}
        use: survey
        inputs: {survey: 11.7.survey, resource: 11.7.resource}
        stop: yes
      - {use: job, inputs: {work: non-payment-disconnection, clause: 11.6}}
      - {use: by-hours, inputs: {rate: non-payment-disconnection, why: The supply was turned off}}
  - code: I5
    name: Disconnect at the customer's request
    process: I5
    description: A permanent disconnection is free, unless the customer cancels it after the survey.
    clause: 11.6
    rules:
      - when: {permanent: yes, cancelled_after_survey: yes, aborted: no, late: no}
        charge: 11.8.survey
        reason: The customer cancelled after the survey.
        stop: yes
      - {use: job, inputs: {work: requested-disconnection, clause: 11.6}}
      - {when: {permanent: yes}, charge: 11.8.disconnection, reason: The survey and the disconnection are free., stop: yes}
      - {use: by-hours, inputs: {rate: 11.6.request, why: The supply was turned off}}
  - code: I7
    name: Use powers of entry
    process: I7
    clause: 11.6
    rules:
      - {use: aborted-visit}
      - {when: {late: yes}, free: Use of powers of entry}
      - when: {late: yes}
        waive_all: The work was finished outside the service level.
        clause: 11.2
        stop: yes
        note: A waiver also sets aside the quotation.
      - {when: {non_standard: yes}, quote: Non-standard work is priced by quotation, clause: 11.6}
      - {quote: The schedule lists no price for using powers of entry}
  - code: I8
    name: Reconnect after non-payment
    process: I8
    clause: 11.9
    rules:
      - {use: reconnection}
  - code: I10
    name: Reconnect after a breach of water regulations
    process: I10
    clause: 11.9
    rules:
      - {use: reconnection}
  - code: I11
    name: Reconnect at the customer's request
    process: I11
    clause: 11.9
    rules:
      - {use: reconnection}
  - code: breach-disconnection
    name: Disconnect for a breach of water regulations or illegal use
    clause: 11.6
    rules:
      - {use: job, inputs: {work: 11.6.breach, clause: 11.6}}
      - {use: by-hours, inputs: {rate: 11.6.breach, why: The supply was turned off}}
  - code: survey
    name: Survey a site
    description: For metering work, a meter option or a permanent disconnection for non-payment.
    clause: 11.10
    rules:
      - {use: aborted-visit}
      - {use: late, inputs: {work: site-survey}}
      - {use: non-standard, inputs: {clause: 11.10}}
      - {when: {survey_out_of_hours: no}, use: by-hours, inputs: {rate: site-survey, why: The site was surveyed}}
      - {when: {survey_out_of_hours: yes}, charge: site-survey, column: out-of-hours, reason: A survey was made out of hours at the retailer's request.}
      - {when: {permanent: no}, use: further-people, inputs: {resource: 11.10.resource}}
      - {when: {permanent: yes}, use: further-people, inputs: {resource: 11.7.resource}}
  - code: consumption-check
    name: Check for a leak or high consumption
    clause: 11.3
    rules:
      - {use: verification, inputs: {why: The check was made}}
  - code: water-regulations
    name: Inspect again after a breach of water regulations
    description: A visit that finds the breach still there is charged as aborted, up to three times.
    clause: 11.4
    rules:
      - when: {earlier_abortive_charges: at least 3}
        unless: {aborted: no, breach_remains: no}
        waive: 11.4.aborted
        reason: Three abortive charges have already been made.
        stop: yes
      - {when: {aborted: yes}, charge: 11.4.aborted, reason: The appointment was missed., stop: yes}
      - {when: {breach_remains: yes}, charge: 11.4.aborted, reason: The breach had not been put right., stop: yes}
      - {use: late, inputs: {work: 11.4.inspection}}
      - {use: non-standard, inputs: {clause: 11.4}}
      - {use: by-hours, inputs: {rate: 11.4.inspection, why: The premises were inspected again}}
      - {use: further-people, inputs: {resource: 11.4.resource}}
  - code: water-regulations-advice
    name: Get advice on water regulations
    clause: 11.5
    rules:
      - {when: {aborted: yes}, charge: 11.4.aborted, reason: The appointment was missed., stop: yes}
      - {use: late, inputs: {work: 11.5}}
      - {use: non-standard, inputs: {clause: 11.5}}
      - {charge: 11.5, reason: The retailer asked for the advice.}
  - code: water-quality-advice
    name: Get advice on water quality
    clause: 11.11
    rules:
      - {use: aborted-visit}
      - {use: late, inputs: {work: 11.11}}
      - {use: non-standard, inputs: {clause: 11.11}}
      - {charge: 11.11, reason: The retailer asked for the advice.}
  - code: accredited-entity-help
    name: Help an accredited entity with its work
    clause: 11.12
    rules:
      - {use: job, inputs: {work: 11.12, clause: 11.12}}
      - {use: by-hours, inputs: {rate: 11.12, why: The visit was made}}
  - code: leak-follow-up
    name: Confirm that a private leak is repaired
    description: After a waste of water notice. Each visit that finds the leak still running is charged.
    clause: 11.13
    rules:
      - {use: aborted-visit}
      - {when: {leak_still_running: yes}, charge: 11.13, reason: The leak was reported as repaired and is still running., stop: yes}
      - {waive: 11.13, description: Visit to confirm a leak repair, reason: The leak is repaired.}
  - code: damage
    name: Repair damaged apparatus
    clause: 11.15
    wholesaler_only: yes
    rules:
      - {use: job, inputs: {work: 11.15, clause: 11.15}}
      - {charge: 11.15}
  - code: logger-data
    name: Get data from the wholesaler's loggers
    description: Free, where the data can be had.
    clause: 11.17
    rules:
      - {use: aborted-visit}
      - {free: Logger data, reason: Data from existing loggers is free.}
  - code: gap-site
    name: Claim the payment for registering a gap site
    description: Not for new connections, or for sites registered in the last twelve months.
    clause: 11.20
    terms: {paid_once: yes}
    rules:
      - {use: aborted-visit}
      - {when: {erroneous_application: yes}, charge: 11.20.erroneous, reason: The application was wrong., stop: yes}
      - {when: {not_a_gap_site: yes}, refuse: The scheme leaves out new connections and sites registered in the last 12 months, clause: 11.20}
      - {when: {change_of_use: yes}, pay: 11.20.change-of-use, reason: The site entered the market through a change of use., stop: yes}
      - {pay: 11.20.initial, reason: The gap site was registered.}
  - code: gap-site-allowance
    name: Claim a gap site's allowance after its first year
    clause: 11.20
    terms: {paid_once: yes, registered_months: 12}
    rules:
      - {use: aborted-visit}
      - {pay: 11.20.allowance, quantity: gap_site_allowance, maximum: 11.20.cap, reason: The amount due under the market's scheme.}
  - code: meter-read
    name: Read a meter
    clause: 11.16
    offered: no
    rules:
      - {refuse: The wholesaler does not read meters, clause: 11.16}
  - code: lead-pipe
    name: Replace a lead pipe
    clause: 11.18
    offered: no
    rules:
      - {refuse: The wholesaler does not replace lead pipes for retailers, clause: 11.18}
  - code: hydrant
    name: Install or maintain a fire hydrant
    clause: 11.18
    offered: no
    rules:
      - {refuse: The wholesaler does not provide fire hydrant services to retailers, clause: 11.18}

  - code: metered-water
    name: Measured water
    kind: supply
    clause: 5.2
    rules:
      - {use: disconnected}
      - {use: vacant-and-measured, inputs: {clause: "4.8, 5.6"}}
      - {when: {household: yes}, charge: 4.2, per: supply_point, reason: The yearly charge for a measured household.}
      - {when: {household: yes}, charge: 4.3, quantity: volume_m3, reason: The household rate., stop: yes}
      - {use: free-supply}
      - {charge: fixed-charge, per: supply_point, reason: Each supply point pays its band's yearly charge., note: "The document aggregates nothing, so a satellite pays it too."}
      - {charge: 6.4, quantity: troughs, per: supply_point, reason: Each one that is not metered is charged by the year.}
      - {when: {band: SA1}, use: two-blocks, inputs: {agreement: SA1}}
      - {when: {band: SA5}, use: two-blocks, inputs: {agreement: SA5}}
      - {when: {band: SA6}, use: two-blocks, inputs: {agreement: SA6}}
      - {charge: volume-charge, quantity: volume_m3, reason: The band's rate applies to the whole volume.}
  - code: metered-non-potable
    name: Non-potable water
    kind: supply
    clause: 8.3
    rules:
      - {use: disconnected}
      - {use: vacant-and-measured, inputs: {clause: 5.6}}
      - {use: free-supply}
      - {charge: non-potable-fixed-charge, per: supply_point, reason: Each supply point pays its band's yearly charge., note: "The document aggregates nothing, so a satellite pays it too."}
      - {charge: non-potable-volume-charge, quantity: volume_m3, reason: The band's rate applies to the whole volume.}
  - code: unmeasured-water
    name: Unmeasured water
    kind: supply
    clause: 6
    rules:
      - {use: unmetered}
      - {when: {low_use_refurbishment: yes}, set: share_charged, value: rate(3.6), clause: "3.6, 6.6"}
      - {when: {household: yes}, use: unmeasured-household, stop: yes}
      - {charge: 6.2, quantity: share_charged, reason: The yearly charge for an unmeasured supply.}
      - {when: {low_use_refurbishment: no}, charge: 6.3, quantity: rateable_value, maximum: D7254, reason: The rate for each £ of rateable value.}
      - when: {low_use_refurbishment: yes}
        charge: 6.3
        quantity: min(rateable_value, rate(D7254) / rate(6.3)) * share_charged
        reason: The charge, after its cap, is reduced during the refurbishment.
        clause: 6.6
      - {charge: 6.4, quantity: troughs * share_charged, reason: Each one is charged by the year.}
      - {charge: D7257, quantity: sprinklers * share_charged, reason: Each one is charged by the year.}
      - {charge: D7258, quantity: type_c_items * share_charged, reason: Each one is charged by the year.}
  - code: assessed-water
    name: Assessed water
    kind: supply
    description: For premises where no meter is fitted.
    clause: 5.3
    rules:
      - {use: unmetered}
      - {when: {household: yes}, use: assessed-household, stop: yes}
      - {when: {process_use: yes}, quote: Water used in production is assessed individually after a survey, clause: 5.4}
      - {charge: 6.4, quantity: troughs, reason: Each one is charged by the year.}
      - {charge: 5.3.standing, reason: The yearly charge for an assessed supply.}
      - {charge: 5.3.first, reason: Every assessed supply pays for the first band.}
      - charge: 5.3.further
        quantity: max(round_up((people + part_time) / rate(5.3.band-size)) - 1, 0)
        reason: Each further band of employees, or part of one, is charged.

  - code: nav-bulk-rate
    name: Bulk supply rate
    kind: bulk-supply
    description: One rate for the water at a new appointee's bulk meter, weighted by the customers on its site.
    clause: 12.10
    rules:
      - bulk_rate: A year's bulk supply
        each: customers
        inputs: {rate: table(bulk-supply-rate), volume: count * (table(assumed-volume) + agreed_m3)}
        reason: Each band's rate is weighted by its customers' yearly use.

examples:
  - name: A new appointee's site of 100 properties
    clause: 12.10
    service: nav-bulk-rate
    facts:
      customers: [{band: F, count: 1}, {band: G, count: 10}, {band: household, count: 89}]
    figures: {rate_per_m3: 1.2104}
