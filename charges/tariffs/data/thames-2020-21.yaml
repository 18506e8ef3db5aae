code: thames
year: 2020-21
title: Thames Water wholesale charges 2020/21
wholesaler: thames
wholesaler_name: Thames Water Utilities Limited
starts: 2020-04-01
ends: 2021-03-31
source: Thames Water, Wholesale Tariff Document 2020/2021, version 1.3.
notes:
  - Prices exclude VAT. That sewerage and trade effluent are zero-rated, and the rest standard-rated, is an assumption.
  - Water prices are those after the leakage rebate. Prices that the document gives in pence are in pounds here.
  - The document numbers its tables but not their rows, so each reference is the table's number and a name of ours.
  - Infrastructure and connection charges are published separately (B.6 and B.7), and are not here.

terms:
  working_hours: {start: "09:00", end: "17:00"}
  cancellation_notice: {length: 1, unit: business_days}
  quotation_valid_months: 3
  late_payment_margin_percent: 4
  missed_appointment_payments: [{amount: 20.00}, {amount: 50.00, since: 2025-07-02}]
  allowances:
    - cause: leak
      whose: customer
      clause: A.2.4(1)(a)(iv)
      services: [metered-wastewater]
      conditions:
        - The leak was on the supply pipe
        - Some or all of the water did not reach the public sewer
        - Evidence of the leak is provided
        - Negligence did not cause it
        - No notice was served under section 75 of the Water Industry Act 1991
      repair_within_weeks: 6
      claim_within_months: 6
      longest_months: 12
      repeat_after_months: 12
      new_occupier_months: 24
    - cause: leak
      whose: wholesaler
      note: The document is silent. We take water lost from the wholesaler's own apparatus not to have been supplied.
    - {cause: fire_fighting, clause: "A.1.4(a)(ii), A.2.4(1)(a)(ii)", services: [metered-water, metered-wastewater]}
    - {cause: meter_fault, note: The document sets no terms.}
    - {cause: non_return, clause: A.2.4(1)(a), services: [metered-wastewater], more_than_percent: 10, backdating_months: 0}
    - cause: non_return
      clause: A.3.3(7)
      services: [trade-effluent]
      conditions: [The effluent's volume is worked out from the water supplied]
    - cause: surface_water
      clause: A.2.12
      conditions:
        - No surface water at all drains from the premises to a public sewer
        - Evidence is provided for any days before the claim
      backdating_months: 72
  note: >-
    Hours are from C.1.3, notice from C.1.4, the life of a quotation from C.1.2 and interest from Part E. Late work
    is still charged (C.1.1). The service level and the missed-appointment payments are assumptions.

facts:
  - {name: emergency, label: It is an emergency reconnection, help: The premises should not have been disconnected.}
  - {name: breach_remains, label: The breach is still there, source: desk, help: The supply then stays off.}
  - name: work_impractical
    label: The work is impractical
    source: desk
    help: It was declined after a look at the site, and the meter stays as it was.
  - name: special_hours
    label: The visit is at a time with no listed price
    source: desk
    help: Out of hours prices cover weekdays until 9pm, and weekends from 8am to 5pm.
  - {name: powers_of_entry, label: Powers of entry are used, source: desk}
  - name: old_unloggable_meter
    label: The old meter is unfit for logging and due for renewal
    source: desk
    help: It cannot be logged, and is either 15 years old or to be replaced within 6 months.
  - {name: estimated_read, label: The read is an estimate, source: desk, help: The meter could not be read.}
  - {name: sewer_modelling, label: Sewer modelling is needed, source: desk}
  - {name: consent_breached, label: The consent was breached, source: desk}
  - name: gap_site_services
    label: Services at the gap site
    type: choice
    choices: {both: Water and wastewater, water: Water only, wastewater: Wastewater only}
  - {name: erroneous_application, label: The application is wrong or incomplete, source: desk}
  - {name: saving_is_old, label: The work was done more than 12 months ago}
  - name: saving_is_excluded
    label: The saving has another cause than devices or mended indoor plumbing
    help: Such as a mended outside leak, or a change in the business, its staff or its hours.
  - {name: saving_was_claimed, label: The same work or evidence was used in an earlier claim}
  - {name: thin_months, label: Months with data on fewer than 16 days, type: count, source: desk}
  - {name: duplicate_application, label: Another retailer was first to apply, source: desk}
  - {name: first_year_charges, label: Primary charges for the first year, type: number, unit: £}
  - {name: months, label: Number of months, type: count, default: 1, minimum: 1, help: Part of a month counts as a whole one.}
  - {name: first_registration, label: This is the retailer's first order of digital meter data}
  - name: data_frequency
    label: How often the meter is read
    type: choice
    choices: {monthly: Monthly, hourly: Hourly, quarter_hourly: Every 15 minutes}
  - name: smart_read
    label: Reads wanted
    type: choice
    choices: {ad_hoc: One read, monthly: A read every month, half_yearly: A read every six months}
  - name: access_phase
    label: Phase
    type: choice
    choices:
      1: "I: the first two letters"
      2: "II: the third letter and a visit"
      3: "III: three more letters and a visit"
      4: "IV: powers of entry"
  - {name: lead_over_limit, label: The lead level is over 10 µg/l, help: As found by the wholesaler's free sampling.}
  - {name: customer_replaces_pipe, label: The customer is committed to replacing their own lead pipe}
  - {name: contract_value, label: Value of the building contract, type: number, unit: £}
  - name: hydrant_licence
    label: Licence wanted
    type: choice
    choices: {daily: By the day, yearly: For a year, other: For another term}
  - {name: daily_demand_m3, label: Water drawn in a day, type: number, unit: m³}
  - {name: licence_days, label: Number of days, type: count, default: 1, minimum: 1}
  - {name: retrospective, label: The licence is agreed after the hydrant was used}
  - {name: discharge_m3, label: Volume discharged, type: number, unit: m³}
  - {name: discharge_cod_mg_l, label: Chemical oxygen demand of the discharge, type: number, unit: mg/l}
  - {name: discharge_solids_mg_l, label: Settleable solids in the discharge, type: number, unit: mg/l}
  - {name: discharge_ammonia_mg_l, label: Ammoniacal nitrogen in the discharge, type: number, unit: mg/l, default: 0}
  - name: area
    label: Charging area
    type: choice
    source: supply_point
    help: Table B.2.2-4 lists the local authorities in each area.
    choices:
      1: Area 1 (Westminster and Kensington)
      2: Area 2 (inner north and east London)
      3: Area 3 (south London and nearby)
      4: Area 4 (outer north London and east Hertfordshire)
      5: Area 5 (west London and the Chilterns)
      6: Area 6 (Surrey and Berkshire)
      7: Area 7 (Oxfordshire and the upper Thames)
  - name: people
    label: Full-time staff
    type: count
    source: supply_point
    help: If the full-time equivalent of all the staff is known, give that, and no part-time staff.
  - name: homes
    label: Number of homes on the meter
    type: count
    source: supply_point
    help: For households. If it is not given, a meter over 28 mm is taken to serve a block.
  - {name: troughs, label: Number of unmetered troughs, type: count, source: supply_point}
  - {name: staff_counted, label: Full-time equivalent staff, type: number, source: rules, default: 0}
  - {name: assessed_effluent_m3, label: Assessed use that is trade effluent, type: number, unit: m³, source: rules, default: 0}
  - name: staff_estimated
    label: The number of staff is an estimate
    source: supply_point
    help: The retailer gave no figure, so at least ten are counted.
  - {name: in_use_while_vacant, label: Water is known to be used while the premises are vacant, source: supply_point, help: Leaks count as use. Days with no read are estimated.}
  - {name: water_in_use, label: "Water is known to be in use, with no estimate", source: supply_point, help: Vacant premises then pay all but a metered volume.}
  - {name: no_access, label: The household is on the no-access tariff, source: supply_point}
  - {name: bedrooms, label: Number of bedrooms, type: count, source: supply_point}
  - {name: single_occupier, label: There is only one occupier, source: supply_point}
  - name: fittings_only
    label: The supply is only for garages, troughs or the like
    source: supply_point
    help: There is then no rateable value charge.
  - name: garage_outside_area
    label: It is a garage in another company's water area
    source: supply_point
    help: It then pays on its rateable value alone.
  - {name: garages, label: "Number of garages, car spaces and stores", type: count, source: supply_point}
  - {name: water_points, label: Number of allotment tanks and washdown points, type: count, source: supply_point}
  - {name: sprinklers, label: "Number of sprinklers, pitches, courts, ponds and disced supplies", type: count, source: supply_point}
  - name: discharge_type
    label: Strength of the effluent
    type: choice
    source: supply_point
    default: sampled
    choices:
      sampled: Found by sampling
      launderette: Standard for a launderette
      car_wash: Standard for a car wash
      dry_cleaner: Standard for a dry cleaner
      swimming_pool: Standard for a commercial swimming pool
      small_brewery: Standard for a small brewery
      concrete: Standard for a site with concrete washings
      laboratory: Standard for laboratory glassware washing
      bus_wash: Standard for a bus wash
      train_wash: Standard for a train wash
      waste_transfer: Standard for run-off at a waste transfer site
      gasholder: Standard for gasholder run-off
      groundwater: Standard for groundwater
  - {name: working_days, label: Working days in a year, type: number, source: supply_point, maximum: 366}
  - {name: drivers, label: Number of drivers, type: count, source: supply_point}
  - {name: special_hygiene, label: People with special hygiene needs, type: count, source: supply_point}
  - {name: main_meals, label: Canteen main meals a day, type: count, source: supply_point}
  - {name: showers, label: People showering each day, type: count, source: supply_point}
  - {name: auto_flush_cisterns, label: Number of automatic flushing cisterns, type: count, source: supply_point}
  - {name: economisers, label: Number of economisers, type: count, source: supply_point}
  - {name: sewage_litres, label: Domestic sewage in a working day, type: number, unit: litres, source: rules, default: 0}

bands:
  - {value: 0-20, label: Band 1 (under 20 Ml), services: [metered-water], from_m3: 0, to_m3: 20000}
  - {value: 20-50, label: Band 2 (20 to 50 Ml), services: [metered-water], from_m3: 20000, to_m3: 50000}
  - {value: 50-250, label: Band 3 (50 to 250 Ml), services: [metered-water], from_m3: 50000, to_m3: 250000}
  - {value: 250+, label: Band 4 (over 250 Ml), services: [metered-water], from_m3: 250000}
  - {value: 0-100, label: Band 1 (under 100 Ml), services: [metered-wastewater], from_m3: 0, to_m3: 100000}
  - {value: 100+, label: Band 2 (over 100 Ml), services: [metered-wastewater], from_m3: 100000}
  - {value: TMSSEW1, label: Special agreement TMSSEW1, services: [metered-wastewater]}
  - {value: TMSSEW2, label: Special agreement TMSSEW2, services: [metered-wastewater]}
  - {value: 0-0.5, label: Under 0.5 Ml, services: [trade-effluent], from_m3: 0, to_m3: 500}
  - {value: 0.5-1, label: 0.5 to 1 Ml, services: [trade-effluent], from_m3: 500, to_m3: 1000}
  - {value: 1-5, label: 1 to 5 Ml, services: [trade-effluent], from_m3: 1000, to_m3: 5000}
  - {value: 5-20, label: 5 to 20 Ml, services: [trade-effluent], from_m3: 5000, to_m3: 20000}
  - {value: 20+, label: Over 20 Ml, services: [trade-effluent], from_m3: 20000}
  - {value: large, label: Large user (by the size of the yearly bill), services: [trade-effluent]}
  - {value: TMSTE1, label: Special agreement TMSTE1, services: [trade-effluent]}
  - {value: TMSTE3, label: Special agreement TMSTE3, services: [trade-effluent]}
  - {value: TMSTE4, label: Special agreement TMSTE4, services: [trade-effluent]}
  - {value: TMSTE5, label: Special agreement TMSTE5, services: [trade-effluent]}
  - {value: TMSTE8, label: Special agreement TMSTE8, services: [trade-effluent]}
  - {value: TMSTE9, label: Special agreement TMSTE9, services: [trade-effluent]}

rates:
  # Part B: primary charges
  - group: Metered water
    clause: B.1.1
    unit: year
    rows:
      - [B.1.1-1.water, Household metered water fixed charge, 0.00]
      - [B.1.1-2.12, "Metered water fixed charge, 12 or 15 mm", 0.00]
      - [B.1.1-2.20, "Metered water fixed charge, 20 or 22 mm", 0.00]
      - [B.1.1-2.25, "Metered water fixed charge, 25 or 28 mm", 0.00]
      - [B.1.1-2.30, "Metered water fixed charge, 30, 32 or 35 mm", 0.00]
      - [B.1.1-2.40, "Metered water fixed charge, 40 or 42 mm", 0.00]
      - [B.1.1-2.50, "Metered water fixed charge, 50 or 54 mm", 0.00]
      - [B.1.1-2.65, "Metered water fixed charge, 65 mm", 0.00]
      - [B.1.1-2.75, "Metered water fixed charge, 75 or 80 mm", 0.00]
      - [B.1.1-2.100, "Metered water fixed charge, 100 mm", 0.00]
      - [B.1.1-2.125, "Metered water fixed charge, 125 mm", 0.00]
      - [B.1.1-2.150, "Metered water fixed charge, 150 mm", 0.00]
      - [B.1.1-2.200, "Metered water fixed charge, 200 mm", 0.00]
      - [B.1.1-2.250, "Metered water fixed charge, 250 mm", 0.00]
      - [B.1.1-2.300, "Metered water fixed charge, 300 mm", 0.00]
  - group: Metered water
    clause: B.1.2
    unit: m³
    rows:
      - [B.1.2-4.water.household, Household water, 1.3818]
      - [B.1.2-4.water.0-20, "Water, under 20 Ml a year", 1.3818]
      - [B.1.2-4.water.20-50, "Water, 20 to 50 Ml a year", 1.2643]
      - [B.1.2-4.water.50-250, "Water, 50 to 250 Ml a year", 1.0364]
      - [B.1.2-4.water.250+, "Water, over 250 Ml a year", 0.8291]
  - group: Metered water
    clause: B.1.3
    unit: year
    rows:
      - [B.1.3-5.water.20-50, Intermediate volume user charge, 2350.00]
      - [B.1.3-5.water.50-250, Large volume user charge, 13745.00]
      - [B.1.3-5.water.250+, Super large volume user charge, 65570.00]
      - [reservation, Reservation charge for premises with another supply, missing, {clause: A.1.4(d), note: Published separately.}]
  - group: Metered wastewater
    clause: B.1.1
    unit: year
    vat: zero
    columns: {abated: surface water abated}
    rows:
      - [B.1.1-1.wastewater, Household metered wastewater fixed charge, 42.45, 16.05]
      - [B.1.1-3.12, "Metered wastewater fixed charge, 12 or 15 mm", 44.71, 16.27]
      - [B.1.1-3.20, "Metered wastewater fixed charge, 20 or 22 mm", 126.98, 55.15]
      - [B.1.1-3.25, "Metered wastewater fixed charge, 25 or 28 mm", 227.03, 98.76]
      - [B.1.1-3.30, "Metered wastewater fixed charge, 30, 32 or 35 mm", 354.03, 153.92]
      - [B.1.1-3.40, "Metered wastewater fixed charge, 40 or 42 mm", 509.23, 220.61]
      - [B.1.1-3.50, "Metered wastewater fixed charge, 50 or 54 mm", 904.28, 392.50]
      - [B.1.1-3.65, "Metered wastewater fixed charge, 65 mm", 1414.78, 614.40]
      - [B.1.1-3.75, "Metered wastewater fixed charge, 75 or 80 mm", 2035.62, 883.78]
      - [B.1.1-3.100, "Metered wastewater fixed charge, 100 mm", 3619.71, 1571.27]
      - [B.1.1-3.125, "Metered wastewater fixed charge, 125 mm", 5655.34, 2455.06]
      - [B.1.1-3.150, "Metered wastewater fixed charge, 150 mm", 8143.71, 3535.05]
      - [B.1.1-3.200, "Metered wastewater fixed charge, 200 mm", 14477.57, 6285.12]
      - [B.1.1-3.250, "Metered wastewater fixed charge, 250 mm", 22620.01, 9820.18]
      - [B.1.1-3.300, "Metered wastewater fixed charge, 300 mm", 32573.55, 14141.50]
  - group: Metered wastewater
    clause: B.1.2
    unit: m³
    vat: zero
    rows:
      - [B.1.2-4.wastewater.household, Household wastewater, 0.8963]
      - [B.1.2-4.wastewater.0-100, "Wastewater, under 100 Ml a year", 0.8963]
      - [B.1.2-4.wastewater.100+, "Wastewater, over 100 Ml a year", 0.7170]
      - [B.1.3-5.wastewater, Large volume wastewater user charge, 17926.00, {clause: B.1.3, unit: year}]
  - group: Surface water drainage only
    clause: B.1.4
    unit: year
    vat: zero
    note: B.2.3 gives the same figure for unmetered premises.
    rows:
      - [B.1.4-6, Household surface water drainage, 42.45]
      - [B.1.4-7, Surface water and highway drainage, 44.71]
  - group: Unmetered water
    clause: B.2.1
    unit: year
    rows:
      - [B.2.1-1.water, Household water fixed charge, 16.92]
      - [B.2.1-2.12, "Unmetered water fixed charge, 12 or 15 mm", 16.92]
      - [B.2.1-2.20, "Unmetered water fixed charge, 20 or 22 mm", 16.92]
      - [B.2.1-2.25, "Unmetered water fixed charge, 25 or 28 mm", 16.92]
      - [B.2.1-2.30, "Unmetered water fixed charge, 30, 32 or 35 mm", 16.92]
      - [B.2.1-2.40, "Unmetered water fixed charge, 40 or 42 mm", 16.92]
      - [B.2.1-2.50, "Unmetered water fixed charge, 50 or 54 mm", 16.92]
      - [B.2.1-2.65, "Unmetered water fixed charge, 65 mm", 16.92]
      - [B.2.1-2.75, "Unmetered water fixed charge, 75 or 80 mm", 16.92]
      - [B.2.1-2.100, "Unmetered water fixed charge, 100 mm", 16.92]
  - group: Unmetered water
    clause: B.2.2
    unit: £ of rateable value
    rows:
      - [B.2.2-4.water.1, "Water by rateable value, area 1", 0.6566]
      - [B.2.2-4.water.2, "Water by rateable value, area 2", 0.7863]
      - [B.2.2-4.water.3, "Water by rateable value, area 3", 0.8759]
      - [B.2.2-4.water.4, "Water by rateable value, area 4", 0.8582]
      - [B.2.2-4.water.5, "Water by rateable value, area 5", 0.8735]
      - [B.2.2-4.water.6, "Water by rateable value, area 6", 1.0101]
      - [B.2.2-4.water.7, "Water by rateable value, area 7", 1.2034]
  - group: Unmetered water
    clause: B.2.7
    unit: year
    rows:
      - [B.2.5-8.water, Household water on the no-access tariff, 333.01, {clause: B.2.5}]
      - [B.2.7-13.water, "Water for a garage, car space or store", 10.41]
      - [B.2.7-14.water-point, Allotment tank or washdown point, 26.38]
      - [B.2.7-14.sprinkler, "Sprinkler, pitch, court, pond or disced supply", 83.56]
      - [B.2.7-14.minimum, Minimum charge for a meter minimum equivalent, 357.50, {note: The document does not say when it applies.}]
      - [B.5-4, Unmetered cattle trough, 166.92, {clause: B.5}]
  - group: Unmetered wastewater
    clause: B.2.1
    unit: year
    vat: zero
    columns: {abated: surface water abated}
    rows:
      - [B.2.1-1.wastewater, Household wastewater fixed charge, 42.45, 16.05]
      - [B.2.1-3.12, "Unmetered wastewater fixed charge, 12 or 15 mm", 44.71, 16.27]
      - [B.2.1-3.20, "Unmetered wastewater fixed charge, 20 or 22 mm", 126.98, 55.15]
      - [B.2.1-3.25, "Unmetered wastewater fixed charge, 25 or 28 mm", 227.03, 98.76]
      - [B.2.1-3.30, "Unmetered wastewater fixed charge, 30, 32 or 35 mm", 354.03, 153.92]
      - [B.2.1-3.40, "Unmetered wastewater fixed charge, 40 or 42 mm", 509.23, 220.61]
      - [B.2.1-3.50, "Unmetered wastewater fixed charge, 50 or 54 mm", 904.28, 392.50]
      - [B.2.1-3.65, "Unmetered wastewater fixed charge, 65 mm", 1414.78, 614.40]
      - [B.2.1-3.75, "Unmetered wastewater fixed charge, 75 or 80 mm", 2035.62, 883.78]
      - [B.2.1-3.100, "Unmetered wastewater fixed charge, 100 mm", 3619.71, 1571.27]
  - group: Unmetered wastewater
    clause: B.2.2
    unit: £ of rateable value
    vat: zero
    rows:
      - [B.2.2-4.wastewater.1, "Wastewater by rateable value, area 1", 0.3840]
      - [B.2.2-4.wastewater.2, "Wastewater by rateable value, area 2", 0.5515]
      - [B.2.2-4.wastewater.3, "Wastewater by rateable value, area 3", 0.5982]
      - [B.2.2-4.wastewater.4, "Wastewater by rateable value, area 4", 0.5901]
      - [B.2.2-4.wastewater.5, "Wastewater by rateable value, area 5", 0.6116]
      - [B.2.2-4.wastewater.6, "Wastewater by rateable value, area 6", 0.7230]
      - [B.2.2-4.wastewater.7, "Wastewater by rateable value, area 7", 0.8409]
      - [B.2.5-8.wastewater, Household wastewater on the no-access tariff, 258.46, {clause: B.2.5, unit: year}]
      - [B.2.7-13.wastewater, "Drainage of a garage, car space or store", 7.32, {clause: B.2.7, unit: year}]
  - group: Assessed households
    clause: B.2.4
    unit: year
    rows:
      - [B.2.4-7.water.1, "Assessed water, up to 1 bedroom", 123.95]
      - [B.2.4-7.water.2, "Assessed water, 2 bedrooms", 135.10]
      - [B.2.4-7.water.3, "Assessed water, 3 bedrooms", 155.87]
      - [B.2.4-7.water.4, "Assessed water, 4 bedrooms", 172.40]
      - [B.2.4-7.water.5, "Assessed water, 5 bedrooms or more", 194.46]
      - [B.2.4-7.water.single, "Assessed water, single occupier", 99.96]
  - group: Assessed households
    clause: B.2.4
    unit: year
    vat: zero
    rows:
      - [B.2.4-7.wastewater.1, "Assessed wastewater, up to 1 bedroom", 80.40]
      - [B.2.4-7.wastewater.2, "Assessed wastewater, 2 bedrooms", 87.63]
      - [B.2.4-7.wastewater.3, "Assessed wastewater, 3 bedrooms", 101.10]
      - [B.2.4-7.wastewater.4, "Assessed wastewater, 4 bedrooms", 111.83]
      - [B.2.4-7.wastewater.5, "Assessed wastewater, 5 bedrooms or more", 126.14]
      - [B.2.4-7.wastewater.single, "Assessed wastewater, single occupier", 64.84]
  - group: Assessed businesses
    clause: B.2.6
    unit: m³ a year
    parameter: yes
    rows:
      - [B.2.6-9.1, "Use for each employee in band 1: shops, offices and surgeries", 15]
      - [B.2.6-9.2, "Use for each employee in band 2: hairdressers, dentists and takeaways", 50]
      - [B.2.6-9.3, "Use for each employee in band 3: cafés, restaurants, schools and guest houses", 100]
      - [B.2.6-9.4, "Use for each employee in band 4: dry cleaners, sports facilities, clubs and pubs", 200]
      - [B.2.6.part-time, Full-time equivalent of a part-time employee, inferred 0.5, {unit: share, note: The document asks for equivalents and gives no figure.}]
  - group: Assessed businesses
    clause: B.2.6
    unit: year
    rows:
      - [B.2.6-10.water, Assessed water, 1.3818, {unit: m³}]
      - [B.2.6-10.wastewater, Assessed wastewater, 0.8963, {unit: m³, vat: zero}]
      - [B.2.6-11.12, "Assessed water fixed charge, 12 or 15 mm", 0.00]
      - [B.2.6-11.20, "Assessed water fixed charge, 20 or 22 mm", 0.00]
      - [B.2.6-11.25, "Assessed water fixed charge, 25 or 28 mm", 0.00]
      - [B.2.6-11.30, "Assessed water fixed charge, 30, 32 or 35 mm", 0.00]
      - [B.2.6-11.40, "Assessed water fixed charge, 40 or 42 mm", 0.00]
      - [B.2.6-11.50, "Assessed water fixed charge, 50 or 54 mm", 0.00]
      - [B.2.6-11.65, "Assessed water fixed charge, 65 mm", 0.00]
      - [B.2.6-11.75, "Assessed water fixed charge, 75 or 80 mm", 0.00]
      - [B.2.6-11.100, "Assessed water fixed charge, 100 mm", 0.00]
  - group: Assessed businesses
    clause: B.2.6
    unit: year
    vat: zero
    columns: {abated: surface water abated}
    rows:
      - [B.2.6-12.12, "Assessed wastewater fixed charge, 12 or 15 mm", 44.71, 16.27]
      - [B.2.6-12.20, "Assessed wastewater fixed charge, 20 or 22 mm", 126.98, 55.15]
      - [B.2.6-12.25, "Assessed wastewater fixed charge, 25 or 28 mm", 227.03, 98.76]
      - [B.2.6-12.30, "Assessed wastewater fixed charge, 30, 32 or 35 mm", 354.03, 153.92]
      - [B.2.6-12.40, "Assessed wastewater fixed charge, 40 or 42 mm", 509.23, 220.61]
      - [B.2.6-12.50, "Assessed wastewater fixed charge, 50 or 54 mm", 904.28, 392.50]
      - [B.2.6-12.65, "Assessed wastewater fixed charge, 65 mm", 1414.78, 614.40]
      - [B.2.6-12.75, "Assessed wastewater fixed charge, 75 or 80 mm", 2035.62, 883.78]
      - [B.2.6-12.100, "Assessed wastewater fixed charge, 100 mm", 3619.71, 1571.27]
  - group: Trade effluent
    clause: B.3
    unit: m³
    vat: zero
    rows:
      - [B.3-1.R, Reception and conveyance, 0.1491]
      - [B.3-1.V, Primary treatment, 0.1744]
      - [B.3-1.B, Biological treatment, 0.5024, {unit: kg, note: "The market holds it by the m³, at the average strength of 445 mg/l (Table B.3-2)."}]
      - [B.3-1.S, Solids treatment, 0.6369, {unit: kg, note: "The market holds it by the m³, at the average strength of 336 mg/l (Table B.3-2)."}]
      - [B.3-4.ammonia, Ammonia treatment, 0.0270]
      - [B.3-4.ammonia-threshold, Strength above which ammonia is charged, 35, {unit: mg/l, parameter: yes}]
  - group: Trade effluent
    clause: B.3
    unit: year
    vat: zero
    rows:
      - [B.3-4.minimum, Trade effluent minimum charge, 133.56]
      - [B.3-5.0-0.5, "Trade effluent fixed charge, under 0.5 Ml a year", -35.00]
      - [B.3-5.0.5-1, "Trade effluent fixed charge, 0.5 to 1 Ml a year", -20.00]
      - [B.3-5.1-5, "Trade effluent fixed charge, 1 to 5 Ml a year", -92.00]
      - [B.3-5.5-20, "Trade effluent fixed charge, 5 to 20 Ml a year", -50.00]
  - group: Trade effluent
    clause: B.3.1
    unit: m³
    vat: zero
    rows:
      - [B.3.1-6.R, Large user reception and conveyance, 0.1212]
      - [B.3.1-6.V, Large user primary treatment, 0.1399]
      - [B.3.1-6.B, Large user biological treatment, 0.4029, {unit: kg}]
      - [B.3.1-6.S, Large user solids treatment, 0.5108, {unit: kg}]
      - [B.3.1.fixed, Large trade effluent user charge, 20156.46, {unit: year, note: "For a site whose yearly bill is over £100,782."}]
  - group: Domestic sewage beside trade effluent
    clause: B.3.3
    unit: litres a working day
    parameter: yes
    rows:
      - [B.3.3-7.full-time, Sewage for a full-time worker, 25]
      - [B.3.3-7.part-time, Sewage for a part-time worker, 13]
      - [B.3.3-7.driver, Sewage for a driver, 6]
      - [B.3.3-7.hygiene, Sewage for a person with special hygiene needs, 40]
      - [B.3.3-7.meal, Sewage for a canteen main meal, 25]
      - [B.3.3-7.shower, Sewage for a person showering, 50]
      - [B.3.3-7.cistern, Sewage for an automatic flushing cistern, 900]
      - [B.3.3-7.economiser, Sewage for an economiser, 200]
      - [B.3.3-7.resident, Sewage for a resident, 180]
  - group: Special agreements
    clause: B.4.1
    unit: year
    vat: zero
    rows:
      - [TMSSEW1.volume, Wastewater under agreement TMSSEW1, 0.5696, {unit: m³}]
      - [TMSSEW1.fixed, Fixed charge under agreement TMSSEW1, 3535.05]
      - [TMSSEW1.large-user, Large user charge under agreement TMSSEW1, 17926.00]
      - [TMSSEW2.volume, Wastewater under agreement TMSSEW2, 0.5916, {unit: m³}]
      - [TMSSEW2.fixed, Fixed charge under agreement TMSSEW2, 3535.05]
      - [TMSSEW2.large-user, Large user charge under agreement TMSSEW2, 17926.00]
  - group: Special agreements
    clause: B.4.2
    unit: m³
    vat: zero
    rows:
      - [TMSTE1.V, Primary treatment under agreement TMSTE1, 0.1482]
      - [TMSTE1.B, Biological treatment under agreement TMSTE1, 0.5024, {unit: kg}]
      - [TMSTE1.S, Solids treatment under agreement TMSTE1, 0.6369, {unit: kg}]
      - [TMSTE3.R, Reception and conveyance under agreement TMSTE3, 0.1491]
      - [TMSTE3.V, Primary treatment under agreement TMSTE3, 0.1744]
      - [TMSTE3.B, Biological treatment under agreement TMSTE3, 0.5024, {unit: kg}]
      - [TMSTE3.S, Solids treatment under agreement TMSTE3, 0.6369, {unit: kg}]
      - [TMSTE3.fixed, Fixed charge under agreement TMSTE3, 313523.00, {unit: year}]
      - [TMSTE4.R, Reception and conveyance under agreement TMSTE4, 0.0560]
      - [TMSTE4.V, Primary treatment under agreement TMSTE4, 0.0855]
      - [TMSTE4.B, Biological treatment under agreement TMSTE4, 0.2461, {unit: kg}]
      - [TMSTE4.S, Solids treatment under agreement TMSTE4, 0.3120, {unit: kg}]
      - [TMSTE4.fixed, Fixed charge under agreement TMSTE4, -50.00, {unit: year}]
      - [TMSTE5.R, Reception and conveyance under agreement TMSTE5, 0.1491]
      - [TMSTE8.V, Primary treatment under agreement TMSTE8, 0.1547]
      - [TMSTE8.B, Biological treatment under agreement TMSTE8, 0.5024, {unit: kg}]
      - [TMSTE8.S, Solids treatment under agreement TMSTE8, 0.6369, {unit: kg}]
      - [TMSTE8.fixed, Fixed charge under agreement TMSTE8, 4950.00, {unit: year}]
      - [TMSTE9.V, Primary treatment under agreement TMSTE9, 0.1399]
      - [TMSTE9.B, Biological treatment under agreement TMSTE9, 0.4029, {unit: kg}]
      - [TMSTE9.S, Solids treatment under agreement TMSTE9, 0.5108, {unit: kg}]
      - [TMSTE9.fixed, Fixed charge under agreement TMSTE9, 20156.46, {unit: year}]
  - group: Sundry charges
    clause: B.5
    rows:
      - [B.5-1.share, Water for building work, 0.0017, {unit: of the contract value, parameter: yes}]
      - [B.5-1.minimum, Minimum charge for unmetered building water, 154.38]
      - [B.5-2.first-day, "Hydrant licence, first day", 126.33, {unit: day}]
      - [B.5-2.further-day, "Hydrant licence, each further day", 41.72, {unit: day}]
      - [B.5-3.low, "Yearly hydrant licence, up to 1 m³ a day", 319.20, {unit: year, note: Only for a 20 mm standpipe.}]
      - [B.5-3.average, "Yearly hydrant licence, 1 to 10 m³ a day", 1621.05, {unit: year}]
      - [B.5-3.high, "Yearly hydrant licence, 10 to 20 m³ a day", 3248.36, {unit: year}]
      - [B.5-3.very-high, A hydrant licence for over 20 m³ a day, on application]
      - [B.5-3.other-term, A hydrant licence for another term, on application]
      - [B.5-3.retrospective, Fee for a licence agreed after the event, 123.60]
      - [B.5-3.attendance, Technician's attendance at a hydrant, missing, {note: B.5 names this fee and gives no figure.}]
  - group: Sundry charges
    clause: A.2.9
    unit: m³
    vat: zero
    note: A.2.9 refers to Part B for this rate, and Part B has none.
    rows:
      - [cesspool.weak, "Cesspool or septic tank waste, under 400 mg/l of solids", missing]
      - [cesspool.strong, "Cesspool or septic tank waste, 400 mg/l of solids or more", missing]

  # Parts C and D: non-primary charges
  - group: Reviews and market data
    rows:
      - [C.2-1.desktop, Desktop analysis of an allowance, 65, {clause: C.2.1.1}]
      - [C.2-1.survey, Site survey for an allowance, 134, {clause: C.2.1.1}]
      - [C.2-2.desktop, Desktop analysis of a tariff, 65, {clause: C.2.1.2}]
      - [C.2-2.survey, Site survey for a tariff review, 134, {clause: C.2.1.2}]
      - [C.2-11.desktop, Desktop analysis of supply point data, 65, {clause: C.2.4.1}]
      - [C.2-11.survey, Site survey of supply point data, 134, {clause: C.2.4.1}]
      - [C.2-12.desktop, Desktop analysis of meter or supply details, 65, {clause: C.2.4.2}]
      - [C.2-12.survey, Site survey of meter or supply details, 134, {clause: C.2.4.2}]
      - [C.2-13, An investigation of occupancy, on application, {clause: C.2.4.3, note: Reasonable costs are recovered.}]
  - group: Disconnections and reconnections
    columns: {abortive: aborted, out-of-hours: out of hours, out-of-hours-abortive: aborted out of hours}
    rows:
      - [C.2-4.survey, Disconnection survey, 39, 29, 51, 51, {clause: C.2.2.1}]
      - [C.2-4.temporary, Temporary disconnection, 194, 145, 250, 250, {clause: C.2.2.1}]
      - [C.2-4.permanent, Permanent disconnection, on application, {clause: C.2.2.1}]
      - [C.2-5, Using powers of entry, on application, {clause: C.2.2.2}]
      - [C.2-6.survey, Reconnection survey, 39, 29, 51, 51, {clause: C.2.2.3}]
      - [C.2-6.reconnection, Reconnection after non-payment, 184, 138, 235, 235, {clause: C.2.2.3}]
      - [C.2-6.emergency, Emergency reconnection, 235, {clause: C.2.2.3}]
      - [C.2-7, Emergency reconnection after an accredited entity's work, 235, {clause: C.2.2.4}]
      - [C.2-8.survey, Survey after a breach of water regulations, 46, {clause: C.2.2.5}]
      - [C.2-8.reconnection, Reconnection after a breach of water regulations, 139, {clause: C.2.2.5}]
      - [C.2-9.survey, Survey for a reconnection at the customer's request, 46, 36, {clause: C.2.2.6}]
      - [C.2-9.reconnection, Reconnection at the customer's request, 102, 76, {clause: C.2.2.6}]
  - group: Incentives
    clause: C.2.4.4
    rows:
      - [C.2-10, Water efficiency incentive, 0.05, {clause: C.2.3.1, unit: litre a day}]
      - [C.2-14.both, "Gap site initial payment, water and wastewater", 150]
      - [C.2-14.water, "Gap site initial payment, water only", 75]
      - [C.2-14.wastewater, "Gap site initial payment, wastewater only", 75]
      - [C.2-14.allowance, Gap site allowance on the first year's charges, 0.50, {unit: of the charges, parameter: yes}]
      - [C.2-15, Fee for a faulty gap site application, 30]
  - group: Metering surveys
    columns: {abortive: aborted, out-of-hours: out of hours, out-of-hours-abortive: aborted out of hours}
    rows:
      - [C.2-16, Meter installation survey, 46, 36, 63, 63, {clause: C.2.5.1}]
      - [C.2-20, Accuracy test survey, 46, 36, 63, 63, {clause: C.2.5.3}]
      - [C.2-24, Faulty meter survey, 46, 36, 63, 63, {clause: C.2.5.4}]
      - [C.2-28, Meter relocation survey, 46, 36, 63, 63, {clause: C.2.5.5}]
      - [C.2-31, Meter change survey, 46, 36, 63, 63, {clause: C.2.5.6}]
      - [C.2-35, Planned meter change survey, 0, 36, 63, 63, {clause: C.2.5.7}]
  - group: Installing a meter
    clause: C.2.5.1
    rows:
      - [C.2-17.small.screw-in, "Installation out of hours, under 25 mm, screwed in", 42]
      - [C.2-17.small.public, "Installation out of hours, under 25 mm, in the highway", 95]
      - [C.2-17.small.private, "Installation out of hours, under 25 mm, on private land", 90]
      - [C.2-17.small.internal, "Installation out of hours, under 25 mm, indoors", 54]
      - [C.2-17.medium.screw-in, "Installation out of hours, 25 to 49 mm, screwed in", 60]
      - [C.2-17.medium.public, "Installation out of hours, 25 to 49 mm, in the highway", 124]
      - [C.2-17.medium.private, "Installation out of hours, 25 to 49 mm, on private land", 99]
      - [C.2-17.medium.internal, "Installation out of hours, 25 to 49 mm, indoors", 60]
      - [C.2-17.large.screw-in, "Installation out of hours, 50 to 99 mm, screwed in", 90]
      - [C.2-17.large.public, "Installation out of hours, 50 to 99 mm, in the highway", 329]
      - [C.2-17.large.private, "Installation out of hours, 50 to 99 mm, on private land", 329]
      - [C.2-17.large.internal, "Installation out of hours, 50 to 99 mm, indoors", 151]
  - group: Installing a meter
    clause: C.2.5.1
    columns: {out-of-hours: out of hours}
    rows:
      - [C.2-18.small.screw-in, "Aborted installation, under 25 mm, screwed in", 36, 42]
      - [C.2-18.small.public, "Aborted installation, under 25 mm, in the highway", 95, 95]
      - [C.2-18.small.private, "Aborted installation, under 25 mm, on private land", 90, 90]
      - [C.2-18.small.internal, "Aborted installation, under 25 mm, indoors", 54, 54]
      - [C.2-18.medium.screw-in, "Aborted installation, 25 to 49 mm, screwed in", 36, 60]
      - [C.2-18.medium.public, "Aborted installation, 25 to 49 mm, in the highway", 124, 124]
      - [C.2-18.medium.private, "Aborted installation, 25 to 49 mm, on private land", 99, 99]
      - [C.2-18.medium.internal, "Aborted installation, 25 to 49 mm, indoors", 60, 60]
      - [C.2-18.large.screw-in, "Aborted installation, 50 to 99 mm, screwed in", 36, 90]
      - [C.2-18.large.public, "Aborted installation, 50 to 99 mm, in the highway", 227, 329]
      - [C.2-18.large.private, "Aborted installation, 50 to 99 mm, on private land", 227, 329]
      - [C.2-18.large.internal, "Aborted installation, 50 to 99 mm, indoors", 151, 151]
  - group: Testing a meter
    clause: C.2.5.3
    columns: {out-of-hours: out of hours}
    rows:
      - [C.2-21.small.screw-in, "Test of an accurate meter, under 25 mm, screwed in", 244, 251]
      - [C.2-21.small.public, "Test of an accurate meter, under 25 mm, in the highway", 534, 606]
      - [C.2-21.small.private, "Test of an accurate meter, under 25 mm, on private land", 490, 557]
      - [C.2-21.small.internal, "Test of an accurate meter, under 25 mm, indoors", 317, 339]
      - [C.2-21.medium.screw-in, "Test of an accurate meter, 25 to 49 mm, screwed in", 354, 361]
      - [C.2-21.medium.public, "Test of an accurate meter, 25 to 49 mm, in the highway", 876, 1030]
      - [C.2-21.medium.private, "Test of an accurate meter, 25 to 49 mm, on private land", 844, 997]
      - [C.2-21.medium.internal, "Test of an accurate meter, 25 to 49 mm, indoors", 463, 496]
      - [C.2-21.large.screw-in, "Test of an accurate meter, 50 to 99 mm, screwed in", 1000, 1006]
      - [C.2-21.large.public, "Test of an accurate meter, 50 to 99 mm, in the highway", 2260, 2653]
      - [C.2-21.large.private, "Test of an accurate meter, 50 to 99 mm, on private land", 2225, 2618]
      - [C.2-21.large.internal, "Test of an accurate meter, 50 to 99 mm, indoors", 1214, 1281]
  - group: Testing a meter
    clause: C.2.5.3
    rows:
      - [C.2-22.small.screw-in, "Out of hours test of an inaccurate meter, under 25 mm, screwed in", 36]
      - [C.2-22.small.public, "Out of hours test of an inaccurate meter, under 25 mm, in the highway", 95]
      - [C.2-22.small.private, "Out of hours test of an inaccurate meter, under 25 mm, on private land", 90]
      - [C.2-22.small.internal, "Out of hours test of an inaccurate meter, under 25 mm, indoors", 50]
      - [C.2-22.medium.screw-in, "Out of hours test of an inaccurate meter, 25 to 49 mm, screwed in", 36]
      - [C.2-22.medium.public, "Out of hours test of an inaccurate meter, 25 to 49 mm, in the highway", 165]
      - [C.2-22.medium.private, "Out of hours test of an inaccurate meter, 25 to 49 mm, on private land", 165]
      - [C.2-22.medium.internal, "Out of hours test of an inaccurate meter, 25 to 49 mm, indoors", 60]
      - [C.2-22.large.screw-in, "Out of hours test of an inaccurate meter, 50 to 99 mm, screwed in", 36]
      - [C.2-22.large.public, "Out of hours test of an inaccurate meter, 50 to 99 mm, in the highway", 392]
      - [C.2-22.large.private, "Out of hours test of an inaccurate meter, 50 to 99 mm, on private land", 392]
      - [C.2-22.large.internal, "Out of hours test of an inaccurate meter, 50 to 99 mm, indoors", 90]
  - group: Testing a meter
    clause: C.2.5.3
    columns: {out-of-hours: out of hours}
    rows:
      - [C.2-23.small.screw-in, "Aborted accuracy test, under 25 mm, screwed in", 29, 36]
      - [C.2-23.small.public, "Aborted accuracy test, under 25 mm, in the highway", 95, 95]
      - [C.2-23.small.private, "Aborted accuracy test, under 25 mm, on private land", 90, 90]
      - [C.2-23.small.internal, "Aborted accuracy test, under 25 mm, indoors", 50, 50]
      - [C.2-23.medium.screw-in, "Aborted accuracy test, 25 to 49 mm, screwed in", 29, 36]
      - [C.2-23.medium.public, "Aborted accuracy test, 25 to 49 mm, in the highway", 165, 165]
      - [C.2-23.medium.private, "Aborted accuracy test, 25 to 49 mm, on private land", 165, 165]
      - [C.2-23.medium.internal, "Aborted accuracy test, 25 to 49 mm, indoors", 60, 60]
      - [C.2-23.large.screw-in, "Aborted accuracy test, 50 to 99 mm, screwed in", 29, 36]
      - [C.2-23.large.public, "Aborted accuracy test, 50 to 99 mm, in the highway", 277, 392]
      - [C.2-23.large.private, "Aborted accuracy test, 50 to 99 mm, on private land", 277, 392]
      - [C.2-23.large.internal, "Aborted accuracy test, 50 to 99 mm, indoors", 90, 90]
  - group: Repairing a meter
    clause: C.2.5.4
    columns: {out-of-hours: out of hours}
    rows:
      - [C.2-25.small.screw-in, "Repair of a damaged meter, under 25 mm, screwed in", 97, 126]
      - [C.2-25.small.public, "Repair of a damaged meter, under 25 mm, in the highway", 414, 486]
      - [C.2-25.small.private, "Repair of a damaged meter, under 25 mm, on private land", 370, 437]
      - [C.2-25.small.internal, "Repair of a damaged meter, under 25 mm, indoors", 197, 219]
      - [C.2-25.medium.screw-in, "Repair of a damaged meter, 25 to 49 mm, screwed in", 97, 159]
      - [C.2-25.medium.public, "Repair of a damaged meter, 25 to 49 mm, in the highway", 680, 834]
      - [C.2-25.medium.private, "Repair of a damaged meter, 25 to 49 mm, on private land", 647, 801]
      - [C.2-25.medium.internal, "Repair of a damaged meter, 25 to 49 mm, indoors", 252, 300]
      - [C.2-25.large.screw-in, "Repair of a damaged meter, 50 to 99 mm, screwed in", 97, 226]
      - [C.2-25.large.public, "Repair of a damaged meter, 50 to 99 mm, in the highway", 1488, 1880]
      - [C.2-25.large.private, "Repair of a damaged meter, 50 to 99 mm, on private land", 1453, 1846]
      - [C.2-25.large.internal, "Repair of a damaged meter, 50 to 99 mm, indoors", 367, 509]
  - group: Repairing a meter
    clause: C.2.5.4
    rows:
      - [C.2-26.small.screw-in, "Out of hours repair of a faulty meter, under 25 mm, screwed in", 36]
      - [C.2-26.small.public, "Out of hours repair of a faulty meter, under 25 mm, in the highway", 95]
      - [C.2-26.small.private, "Out of hours repair of a faulty meter, under 25 mm, on private land", 90]
      - [C.2-26.small.internal, "Out of hours repair of a faulty meter, under 25 mm, indoors", 50]
      - [C.2-26.medium.screw-in, "Out of hours repair of a faulty meter, 25 to 49 mm, screwed in", 36]
      - [C.2-26.medium.public, "Out of hours repair of a faulty meter, 25 to 49 mm, in the highway", 165]
      - [C.2-26.medium.private, "Out of hours repair of a faulty meter, 25 to 49 mm, on private land", 165]
      - [C.2-26.medium.internal, "Out of hours repair of a faulty meter, 25 to 49 mm, indoors", 60]
      - [C.2-26.large.screw-in, "Out of hours repair of a faulty meter, 50 to 99 mm, screwed in", 36]
      - [C.2-26.large.public, "Out of hours repair of a faulty meter, 50 to 99 mm, in the highway", 392]
      - [C.2-26.large.private, "Out of hours repair of a faulty meter, 50 to 99 mm, on private land", 392]
      - [C.2-26.large.internal, "Out of hours repair of a faulty meter, 50 to 99 mm, indoors", 90]
  - group: Repairing a meter
    clause: C.2.5.4
    columns: {out-of-hours: out of hours}
    rows:
      - [C.2-27.small.screw-in, "Aborted meter repair, under 25 mm, screwed in", 36, 36]
      - [C.2-27.small.public, "Aborted meter repair, under 25 mm, in the highway", 95, 95]
      - [C.2-27.small.private, "Aborted meter repair, under 25 mm, on private land", 90, 90]
      - [C.2-27.small.internal, "Aborted meter repair, under 25 mm, indoors", 50, 50]
      - [C.2-27.medium.screw-in, "Aborted meter repair, 25 to 49 mm, screwed in", 36, 36]
      - [C.2-27.medium.public, "Aborted meter repair, 25 to 49 mm, in the highway", 165, 165]
      - [C.2-27.medium.private, "Aborted meter repair, 25 to 49 mm, on private land", 165, 165]
      - [C.2-27.medium.internal, "Aborted meter repair, 25 to 49 mm, indoors", 60, 60]
      - [C.2-27.large.screw-in, "Aborted meter repair, 50 to 99 mm, screwed in", 36, 36]
      - [C.2-27.large.public, "Aborted meter repair, 50 to 99 mm, in the highway", 227, 392]
      - [C.2-27.large.private, "Aborted meter repair, 50 to 99 mm, on private land", 227, 392]
      - [C.2-27.large.internal, "Aborted meter repair, 50 to 99 mm, indoors", 90, 90]
  - group: Changing a meter
    clause: C.2.5.6
    columns: {out-of-hours: out of hours}
    rows:
      - [C.2-32.small.screw-in, "Meter change, under 25 mm, screwed in", 123, 133]
      - [C.2-32.small.public, "Meter change, under 25 mm, in the highway", 414, 486]
      - [C.2-32.small.private, "Meter change, under 25 mm, on private land", 370, 437]
      - [C.2-32.small.internal, "Meter change, under 25 mm, indoors", 197, 219]
      - [C.2-32.medium.screw-in, "Meter change, 25 to 49 mm, screwed in", 199, 229]
      - [C.2-32.medium.public, "Meter change, 25 to 49 mm, in the highway", 607, 717]
      - [C.2-32.medium.private, "Meter change, 25 to 49 mm, on private land", 497, 579]
      - [C.2-32.medium.internal, "Meter change, 25 to 49 mm, indoors", 267, 300]
      - [C.2-32.large.screw-in, "Meter change, 50 to 99 mm, screwed in", 339, 399]
      - [C.2-32.large.public, "Meter change, 50 to 99 mm, in the highway", 1368, 1698]
      - [C.2-32.large.private, "Meter change, 50 to 99 mm, on private land", 1368, 1659]
      - [C.2-32.large.internal, "Meter change, 50 to 99 mm, indoors", 572, 694]
  - group: Changing a meter
    clause: C.2.5.6
    columns: {out-of-hours: out of hours}
    rows:
      - [C.2-33.small.screw-in, "Aborted meter change, under 25 mm, screwed in", 36, 105]
      - [C.2-33.small.public, "Aborted meter change, under 25 mm, in the highway", 227, 437]
      - [C.2-33.small.private, "Aborted meter change, under 25 mm, on private land", 227, 392]
      - [C.2-33.small.internal, "Aborted meter change, under 25 mm, indoors", 197, 197]
      - [C.2-33.medium.screw-in, "Aborted meter change, 25 to 49 mm, screwed in", 36, 105]
      - [C.2-33.medium.public, "Aborted meter change, 25 to 49 mm, in the highway", 227, 707]
      - [C.2-33.medium.private, "Aborted meter change, 25 to 49 mm, on private land", 227, 579]
      - [C.2-33.medium.internal, "Aborted meter change, 25 to 49 mm, indoors", 227, 237]
      - [C.2-33.large.screw-in, "Aborted meter change, 50 to 99 mm, screwed in", 36, 105]
      - [C.2-33.large.public, "Aborted meter change, 50 to 99 mm, in the highway", 227, 1592]
      - [C.2-33.large.private, "Aborted meter change, 50 to 99 mm, on private land", 227, 1560]
      - [C.2-33.large.internal, "Aborted meter change, 50 to 99 mm, indoors", 227, 361]
  - group: Planned meter changes
    clause: C.2.5.7
    rows:
      - [C.2-36.small.screw-in, "Planned meter change out of hours, under 25 mm, screwed in", 42]
      - [C.2-36.small.public, "Planned meter change out of hours, under 25 mm, in the highway", 95]
      - [C.2-36.small.private, "Planned meter change out of hours, under 25 mm, on private land", 90]
      - [C.2-36.small.internal, "Planned meter change out of hours, under 25 mm, indoors", 54]
      - [C.2-36.medium.screw-in, "Planned meter change out of hours, 25 to 49 mm, screwed in", 60]
      - [C.2-36.medium.public, "Planned meter change out of hours, 25 to 49 mm, in the highway", 146]
      - [C.2-36.medium.private, "Planned meter change out of hours, 25 to 49 mm, on private land", 119]
      - [C.2-36.medium.internal, "Planned meter change out of hours, 25 to 49 mm, indoors", 60]
      - [C.2-36.large.screw-in, "Planned meter change out of hours, 50 to 99 mm, screwed in", 90]
      - [C.2-36.large.public, "Planned meter change out of hours, 50 to 99 mm, in the highway", 366]
      - [C.2-36.large.private, "Planned meter change out of hours, 50 to 99 mm, on private land", 366]
      - [C.2-36.large.internal, "Planned meter change out of hours, 50 to 99 mm, indoors", 151]
  - group: Planned meter changes
    clause: C.2.5.7
    columns: {out-of-hours: out of hours}
    rows:
      - [C.2-37.small.screw-in, "Aborted planned meter change, under 25 mm, screwed in", 36, 42]
      - [C.2-37.small.public, "Aborted planned meter change, under 25 mm, in the highway", 95, 95]
      - [C.2-37.small.private, "Aborted planned meter change, under 25 mm, on private land", 90, 90]
      - [C.2-37.small.internal, "Aborted planned meter change, under 25 mm, indoors", 54, 54]
      - [C.2-37.medium.screw-in, "Aborted planned meter change, 25 to 49 mm, screwed in", 36, 60]
      - [C.2-37.medium.public, "Aborted planned meter change, 25 to 49 mm, in the highway", 146, 146]
      - [C.2-37.medium.private, "Aborted planned meter change, 25 to 49 mm, on private land", 119, 119]
      - [C.2-37.medium.internal, "Aborted planned meter change, 25 to 49 mm, indoors", 60, 60]
      - [C.2-37.large.screw-in, "Aborted planned meter change, 50 to 99 mm, screwed in", 36, 90]
      - [C.2-37.large.public, "Aborted planned meter change, 50 to 99 mm, in the highway", 233, 366]
      - [C.2-37.large.private, "Aborted planned meter change, 50 to 99 mm, on private land", 233, 366]
      - [C.2-37.large.internal, "Aborted planned meter change, 50 to 99 mm, indoors", 151, 151]
  - group: Other metering work
    columns: {abortive: aborted, out-of-hours: out of hours, out-of-hours-abortive: aborted out of hours}
    rows:
      - [C.2.5.extra-large, Work on a meter of 100 mm or more, on application, {clause: C.2.5}]
      - [C.2-29, Moving a meter, on application, {clause: C.2.5.5}]
      - [C.2-34, Using powers of entry for metering work, on application, {clause: C.2.5.6}]
      - [C.2-19, Special meter read, 8, {clause: C.2.5.2, unit: read}]
      - [C.2-38.survey, Splitter survey, 46, 36, 63, 63, {clause: C.2.5.8}]
      - [C.2-38.fitting, Fitting a splitter, 368, 255, 449, 449, {clause: C.2.5.8}]
      - [C.2-45.1, "Access for a read, phase I: two letters", 21, {clause: C.2.5.12}]
      - [C.2-45.2, "Access for a read, phase II: a letter and a visit", 115, {clause: C.2.5.12}]
      - [C.2-45.3, "Access for a read, phase III: three letters and a visit", 136, {clause: C.2.5.12}]
      - [C.2-45.4, Using powers of entry for a read, on application, {clause: C.2.5.12}]
  - group: Data services
    rows:
      - [C.2-39.setup, Setting up past consumption data, 31, {clause: C.2.5.9}]
      - [C.2-39.month, A month of past consumption data, 10, {clause: C.2.5.9, unit: month}]
      - [C.2-40.setup, Setting up logger data, 82, {clause: C.2.5.10, unit: meter}]
      - [C.2-40.month, Monthly logger data, 10, {clause: C.2.5.10, unit: meter, recurrence: monthly}]
      - [C.2-41, Registration for digital meter data, 143, {clause: C.2.5.11}]
  - group: Data services
    clause: C.2.5.11
    unit: meter
    rows:
      - [C.2-42.monthly, Setting up a meter for monthly reads, 33]
      - [C.2-42.hourly, Setting up a meter for hourly reads, 33]
      - [C.2-42.quarter-hourly, Setting up a meter for 15-minute reads, 33]
      - [C.2-43.monthly, "Digital meter data, read monthly", 6, {recurrence: monthly}]
      - [C.2-43.hourly, "Digital meter data, read hourly", 6, {recurrence: monthly}]
      - [C.2-43.quarter-hourly, "Digital meter data, read every 15 minutes", 8, {recurrence: monthly}]
      - [C.2-46.ad-hoc, One smart meter read, 6.90, {clause: C.2.5.13}]
      - [C.2-46.monthly, Monthly smart meter read, 1.45, {clause: C.2.5.13, recurrence: monthly}]
      - [C.2-46.half-yearly, Six-monthly smart meter read, 4.00, {clause: C.2.5.13, recurrence: half_yearly}]
  - group: Stop valves and the network
    clause: C.2.6.1
    columns: {abortive: aborted, out-of-hours: out of hours, out-of-hours-abortive: aborted out of hours}
    rows:
      - [C.2-47.survey, Stop valve survey, 119, 89, 165, 165]
      - [C.2-47.installation, Installing an outside stop valve, 527, 232, 776, 776]
      - [D.1-2, Work on a fire hydrant, on application, {clause: D.1.2, note: Reasonable costs are recovered.}]
      - [D.1-3, Repairing damage to the network, on application, {clause: D.1.3, note: Reasonable costs are recovered.}]
      - [D.1.4, Work after a section 75 notice is ignored, on application, {clause: D.1.4, note: Reasonable costs are recovered.}]
  - group: Trade effluent consents and samples
    rows:
      - [C.2-3, Sample for a reassessment, 139, {clause: C.2.1.3, unit: sample}]
      - [C.2-48.fee, Application for a consent, 170, {clause: C.2.7.1}]
      - [C.2-48.sample, Sample for a consent, 139, {clause: C.2.7.1, unit: sample}]
      - [C.2-48.abortive, Aborted visit for a consent, 104, {clause: C.2.7.1}]
      - [C.2-49.fee, Application to vary a consent, 170, {clause: C.2.7.2}]
      - [C.2-49.sample, Sample for a variation, 139, {clause: C.2.7.2, unit: sample}]
      - [C.2-49.abortive, Aborted visit for a variation, 104, {clause: C.2.7.2}]
      - [C.2-50.sample, Sample for billing, 139, {clause: C.2.7.3, unit: sample}]
      - [C.2-50.abortive, Aborted visit for billing samples, 104, {clause: C.2.7.3}]
      - [C.2-51.sample, Sample alongside the customer's own, 139, {clause: C.2.7.4, unit: sample}]
      - [C.2-51.abortive, Aborted visit for parallel samples, 104, {clause: C.2.7.4}]
      - [C.2-52.sample, Sample that showed a breach, 139, {clause: C.2.7.5, unit: sample}]
      - [C.2-52.abortive, Aborted monitoring visit, 104, {clause: C.2.7.5}]

tables:
  - name: metered-water-fixed
    description: Metered water fixed charge
    clause: B.1.1
    by: [meter_size_mm]
    rows:
      - [12 or 15, B.1.1-2.12]
      - [20 or 22, B.1.1-2.20]
      - [25 or 28, B.1.1-2.25]
      - [30 or 32 or 35, B.1.1-2.30]
      - [40 or 42, B.1.1-2.40]
      - [50 or 54, B.1.1-2.50]
      - [65, B.1.1-2.65]
      - [75 or 80, B.1.1-2.75]
      - [100, B.1.1-2.100]
      - [125, B.1.1-2.125]
      - [150, B.1.1-2.150]
      - [200, B.1.1-2.200]
      - [250, B.1.1-2.250]
      - [300, B.1.1-2.300]
    otherwise: quote
  - name: water-volume
    description: Water by the cubic metre
    clause: B.1.2
    by: [band]
    rows:
      - [0-20, B.1.2-4.water.0-20]
      - [20-50, B.1.2-4.water.20-50]
      - [50-250, B.1.2-4.water.50-250]
      - [250+, B.1.2-4.water.250+]
  - name: water-large-user
    description: Large water user charge
    clause: B.1.3
    by: [band]
    rows:
      - [20-50, B.1.3-5.water.20-50]
      - [50-250, B.1.3-5.water.50-250]
      - [250+, B.1.3-5.water.250+]
    otherwise: none
  - name: metered-wastewater-fixed
    description: Metered wastewater fixed charge
    clause: B.1.1
    by: [meter_size_mm]
    rows:
      - [12 or 15, B.1.1-3.12]
      - [20 or 22, B.1.1-3.20]
      - [25 or 28, B.1.1-3.25]
      - [30 or 32 or 35, B.1.1-3.30]
      - [40 or 42, B.1.1-3.40]
      - [50 or 54, B.1.1-3.50]
      - [65, B.1.1-3.65]
      - [75 or 80, B.1.1-3.75]
      - [100, B.1.1-3.100]
      - [125, B.1.1-3.125]
      - [150, B.1.1-3.150]
      - [200, B.1.1-3.200]
      - [250, B.1.1-3.250]
      - [300, B.1.1-3.300]
    otherwise: quote
  - name: wastewater-volume
    description: Wastewater by the cubic metre
    clause: B.1.2
    by: [household, band]
    rows:
      - [yes, any, B.1.2-4.wastewater.household]
      - [no, 0-100, B.1.2-4.wastewater.0-100]
      - [no, 100+, B.1.2-4.wastewater.100+]
      - [no, TMSSEW1, TMSSEW1.volume]
      - [no, TMSSEW2, TMSSEW2.volume]
  - name: wastewater-large-user
    description: Large wastewater user charge
    clause: B.1.3
    by: [band]
    rows:
      - [100+, B.1.3-5.wastewater]
      - [TMSSEW1, TMSSEW1.large-user]
      - [TMSSEW2, TMSSEW2.large-user]
    otherwise: none
  - name: chargeable-size
    description: Chargeable meter size after a non-return allowance
    clause: A.2.13
    gives: number
    by: [non_return_percent]
    across: meter_size_mm
    headings: [20 or 22, 25 or 28, 30 or 32 or 35, 40 or 42, 50 or 54, 75 or 80, 100, 125, 150, 200, 250]
    rows:
      - [over 10 under 31, 20, 25, 30, 40, 50, 80, 100, 125, 150, 200, 250]
      - [at least 31 under 36, 20, 25, 30, 30, 50, 80, 100, 125, 125, 200, 250]
      - [at least 36 under 44, 20, 25, 25, 30, 50, 80, 100, 100, 125, 200, 200]
      - [at least 44 under 56, 20, 20, 25, 30, 40, 80, 80, 100, 125, 150, 200]
      - [at least 56 under 61, 12, 20, 25, 25, 40, 50, 80, 100, 100, 150, 200]
      - [at least 61 under 64, 12, 20, 25, 25, 30, 50, 80, 100, 100, 125, 200]
      - [at least 64 under 75, 12, 20, 20, 25, 30, 50, 80, 80, 100, 125, 150]
      - [at least 75 under 83, 12, 12, 20, 20, 25, 40, 50, 80, 80, 100, 125]
      - [at least 83 under 84, 12, 12, 20, 20, 25, 30, 50, 80, 80, 100, 125]
      - [at least 84 under 85, 12, 12, 12, 20, 25, 30, 50, 50, 80, 100, 100]
      - [at least 85 under 86, 12, 12, 12, 20, 25, 30, 50, 50, 80, 100, 100]
      - [at least 86 under 89, 12, 12, 12, 20, 20, 30, 40, 50, 80, 80, 100]
      - [at least 89 under 91, 12, 12, 12, 12, 20, 25, 40, 50, 50, 80, 100]
      - [at least 91 under 94, 12, 12, 12, 12, 20, 25, 30, 40, 50, 80, 80]
      - [at least 94 under 96, 12, 12, 12, 12, 12, 20, 25, 30, 40, 50, 80]
      - [at least 96 under 97, 12, 12, 12, 12, 12, 12, 25, 25, 30, 40, 50]
      - [at least 97 under 98, 12, 12, 12, 12, 12, 12, 20, 25, 30, 40, 50]
      - [at least 98 under 99, 12, 12, 12, 12, 12, 12, 20, 20, 25, 30, 40]
      - [at least 99, 12, 12, 12, 12, 12, 12, 12, 12, 20, 25, 30]
    note: The printed rows are whole percentages. A share between two rows takes the lower.
  - name: unmetered-water-fixed
    description: Unmetered water fixed charge
    clause: B.2.1
    by: [pipe_size_mm]
    rows:
      - [12 or 15, B.2.1-2.12]
      - [20 or 22, B.2.1-2.20]
      - [25 or 28, B.2.1-2.25]
      - [30 or 32 or 35, B.2.1-2.30]
      - [40 or 42, B.2.1-2.40]
      - [50 or 54, B.2.1-2.50]
      - [65, B.2.1-2.65]
      - [75 or 80, B.2.1-2.75]
      - [100, B.2.1-2.100]
    otherwise: quote
  - name: unmetered-wastewater-fixed
    description: Unmetered wastewater fixed charge
    clause: B.2.1
    by: [pipe_size_mm]
    rows:
      - [12 or 15, B.2.1-3.12]
      - [20 or 22, B.2.1-3.20]
      - [25 or 28, B.2.1-3.25]
      - [30 or 32 or 35, B.2.1-3.30]
      - [40 or 42, B.2.1-3.40]
      - [50 or 54, B.2.1-3.50]
      - [65, B.2.1-3.65]
      - [75 or 80, B.2.1-3.75]
      - [100, B.2.1-3.100]
    otherwise: quote
  - name: water-by-area
    description: Water by rateable value
    clause: B.2.2
    by: [area]
    rows:
      - [1, B.2.2-4.water.1]
      - [2, B.2.2-4.water.2]
      - [3, B.2.2-4.water.3]
      - [4, B.2.2-4.water.4]
      - [5, B.2.2-4.water.5]
      - [6, B.2.2-4.water.6]
      - [7, B.2.2-4.water.7]
  - name: wastewater-by-area
    description: Wastewater by rateable value
    clause: B.2.2
    by: [area]
    rows:
      - [1, B.2.2-4.wastewater.1]
      - [2, B.2.2-4.wastewater.2]
      - [3, B.2.2-4.wastewater.3]
      - [4, B.2.2-4.wastewater.4]
      - [5, B.2.2-4.wastewater.5]
      - [6, B.2.2-4.wastewater.6]
      - [7, B.2.2-4.wastewater.7]
  - name: water-by-bedrooms
    description: Assessed household water
    clause: B.2.4
    by: [single_occupier, bedrooms]
    rows:
      - [yes, any, B.2.4-7.water.single]
      - [no, up to 1, B.2.4-7.water.1]
      - [no, 2, B.2.4-7.water.2]
      - [no, 3, B.2.4-7.water.3]
      - [no, 4, B.2.4-7.water.4]
      - [no, at least 5, B.2.4-7.water.5]
  - name: wastewater-by-bedrooms
    description: Assessed household wastewater
    clause: B.2.4
    by: [single_occupier, bedrooms]
    rows:
      - [yes, any, B.2.4-7.wastewater.single]
      - [no, up to 1, B.2.4-7.wastewater.1]
      - [no, 2, B.2.4-7.wastewater.2]
      - [no, 3, B.2.4-7.wastewater.3]
      - [no, 4, B.2.4-7.wastewater.4]
      - [no, at least 5, B.2.4-7.wastewater.5]
  - name: use-per-employee
    description: Assessed use for each employee
    clause: B.2.6
    by: [sic_band]
    rows: [[1, B.2.6-9.1], [2, B.2.6-9.2], [3, B.2.6-9.3], [4, B.2.6-9.4]]
    otherwise: quote
    message: Use is found by inspecting the premises
  - name: assessed-water-fixed
    description: Assessed water fixed charge
    clause: B.2.6
    by: [pipe_size_mm]
    rows:
      - [12 or 15, B.2.6-11.12]
      - [20 or 22, B.2.6-11.20]
      - [25 or 28, B.2.6-11.25]
      - [30 or 32 or 35, B.2.6-11.30]
      - [40 or 42, B.2.6-11.40]
      - [50 or 54, B.2.6-11.50]
      - [65, B.2.6-11.65]
      - [75 or 80, B.2.6-11.75]
      - [100, B.2.6-11.100]
    otherwise: quote
  - name: assessed-wastewater-fixed
    description: Assessed wastewater fixed charge
    clause: B.2.6
    by: [pipe_size_mm]
    rows:
      - [12 or 15, B.2.6-12.12]
      - [20 or 22, B.2.6-12.20]
      - [25 or 28, B.2.6-12.25]
      - [30 or 32 or 35, B.2.6-12.30]
      - [40 or 42, B.2.6-12.40]
      - [50 or 54, B.2.6-12.50]
      - [65, B.2.6-12.65]
      - [75 or 80, B.2.6-12.75]
      - [100, B.2.6-12.100]
    otherwise: quote
  - name: standard-cod
    description: Standard chemical oxygen demand (mg/l)
    clause: B.3
    gives: number
    by: [discharge_type]
    rows:
      - [launderette, 576]
      - [car_wash, 88]
      - [dry_cleaner, 30]
      - [swimming_pool, 120]
      - [small_brewery, 1730]
      - [concrete, 116]
      - [laboratory, 308]
      - [bus_wash, 621]
      - [train_wash, 594]
      - [waste_transfer, 638]
      - [gasholder, 20]
      - [groundwater, 118]
  - name: standard-solids
    description: Standard settleable solids (mg/l)
    clause: B.3
    gives: number
    by: [discharge_type]
    rows:
      - [launderette, 58]
      - [car_wash, 62]
      - [dry_cleaner, 7]
      - [swimming_pool, 108]
      - [small_brewery, 88]
      - [concrete, 58]
      - [laboratory, 34]
      - [bus_wash, 92]
      - [train_wash, 71]
      - [waste_transfer, 81]
      - [gasholder, 11]
      - [groundwater, 114]
  - name: reception
    description: Reception and conveyance
    clause: B.3
    by: [band]
    rows:
      - [0-0.5 or 0.5-1 or 1-5 or 5-20 or 20+, B.3-1.R]
      - [large, B.3.1-6.R]
      - [TMSTE1, none]
      - [TMSTE3, TMSTE3.R]
      - [TMSTE4, TMSTE4.R]
      - [TMSTE5, TMSTE5.R]
      - [TMSTE8, none]
      - [TMSTE9, none]
  - name: primary-treatment
    description: Primary treatment
    clause: B.3
    by: [band]
    rows:
      - [0-0.5 or 0.5-1 or 1-5 or 5-20 or 20+, B.3-1.V]
      - [large, B.3.1-6.V]
      - [TMSTE1, TMSTE1.V]
      - [TMSTE3, TMSTE3.V]
      - [TMSTE4, TMSTE4.V]
      - [TMSTE5, none]
      - [TMSTE8, TMSTE8.V]
      - [TMSTE9, TMSTE9.V]
  - name: biological-treatment
    description: Biological treatment
    clause: B.3
    by: [band]
    rows:
      - [0-0.5 or 0.5-1 or 1-5 or 5-20 or 20+, B.3-1.B]
      - [large, B.3.1-6.B]
      - [TMSTE1, TMSTE1.B]
      - [TMSTE3, TMSTE3.B]
      - [TMSTE4, TMSTE4.B]
      - [TMSTE5, none]
      - [TMSTE8, TMSTE8.B]
      - [TMSTE9, TMSTE9.B]
  - name: solids-treatment
    description: Solids treatment
    clause: B.3
    by: [band]
    rows:
      - [0-0.5 or 0.5-1 or 1-5 or 5-20 or 20+, B.3-1.S]
      - [large, B.3.1-6.S]
      - [TMSTE1, TMSTE1.S]
      - [TMSTE3, TMSTE3.S]
      - [TMSTE4, TMSTE4.S]
      - [TMSTE5, none]
      - [TMSTE8, TMSTE8.S]
      - [TMSTE9, TMSTE9.S]
  - name: effluent-minimum
    description: Trade effluent minimum charge
    clause: B.3
    by: [band]
    rows: [[0-0.5, B.3-4.minimum]]
    otherwise: none
  - name: effluent-fixed
    description: Trade effluent fixed charge
    clause: B.3
    by: [band, satellite]
    rows:
      - [0-0.5, any, B.3-5.0-0.5]
      - [0.5-1, any, B.3-5.0.5-1]
      - [1-5, any, B.3-5.1-5]
      - [5-20, any, B.3-5.5-20]
      - [large, no, B.3.1.fixed]
      - [TMSTE3, any, TMSTE3.fixed]
      - [TMSTE4, any, TMSTE4.fixed]
      - [TMSTE8, any, TMSTE8.fixed]
      - [TMSTE9, any, TMSTE9.fixed]
    otherwise: none
    note: A satellite is spared only the large user charge. An agreement's fixed charge is its own.
  - name: yearly-hydrant-licence
    description: Yearly hydrant licence
    clause: B.5
    by: [daily_demand_m3]
    rows: [[up to 1, B.5-3.low], [over 1 up to 10, B.5-3.average], [over 10 up to 20, B.5-3.high]]
  - name: installation
    description: Installation out of hours
    clause: C.2.5.1
    by: [meter_size_mm]
    across: fitting
    headings: [existing_box, external_public, external_private, internal]
    rows:
      - [under 25, C.2-17.small.screw-in, C.2-17.small.public, C.2-17.small.private, C.2-17.small.internal]
      - [at least 25 under 50, C.2-17.medium.screw-in, C.2-17.medium.public, C.2-17.medium.private, C.2-17.medium.internal]
      - [at least 50 under 100, C.2-17.large.screw-in, C.2-17.large.public, C.2-17.large.private, C.2-17.large.internal]
  - name: aborted-installation
    description: Aborted installation
    clause: C.2.5.1
    by: [meter_size_mm]
    across: fitting
    headings: [existing_box, external_public, external_private, internal]
    rows:
      - [under 25, C.2-18.small.screw-in, C.2-18.small.public, C.2-18.small.private, C.2-18.small.internal]
      - [at least 25 under 50, C.2-18.medium.screw-in, C.2-18.medium.public, C.2-18.medium.private, C.2-18.medium.internal]
      - [at least 50 under 100, C.2-18.large.screw-in, C.2-18.large.public, C.2-18.large.private, C.2-18.large.internal]
  - name: test-accurate
    description: Test of an accurate meter
    clause: C.2.5.3
    by: [meter_size_mm]
    across: fitting
    headings: [existing_box, external_public, external_private, internal]
    rows:
      - [under 25, C.2-21.small.screw-in, C.2-21.small.public, C.2-21.small.private, C.2-21.small.internal]
      - [at least 25 under 50, C.2-21.medium.screw-in, C.2-21.medium.public, C.2-21.medium.private, C.2-21.medium.internal]
      - [at least 50 under 100, C.2-21.large.screw-in, C.2-21.large.public, C.2-21.large.private, C.2-21.large.internal]
  - name: test-inaccurate
    description: Out of hours test of an inaccurate meter
    clause: C.2.5.3
    by: [meter_size_mm]
    across: fitting
    headings: [existing_box, external_public, external_private, internal]
    rows:
      - [under 25, C.2-22.small.screw-in, C.2-22.small.public, C.2-22.small.private, C.2-22.small.internal]
      - [at least 25 under 50, C.2-22.medium.screw-in, C.2-22.medium.public, C.2-22.medium.private, C.2-22.medium.internal]
      - [at least 50 under 100, C.2-22.large.screw-in, C.2-22.large.public, C.2-22.large.private, C.2-22.large.internal]
  - name: aborted-test
    description: Aborted accuracy test
    clause: C.2.5.3
    by: [meter_size_mm]
    across: fitting
    headings: [existing_box, external_public, external_private, internal]
    rows:
      - [under 25, C.2-23.small.screw-in, C.2-23.small.public, C.2-23.small.private, C.2-23.small.internal]
      - [at least 25 under 50, C.2-23.medium.screw-in, C.2-23.medium.public, C.2-23.medium.private, C.2-23.medium.internal]
      - [at least 50 under 100, C.2-23.large.screw-in, C.2-23.large.public, C.2-23.large.private, C.2-23.large.internal]
  - name: repair-damaged
    description: Repair of a damaged meter
    clause: C.2.5.4
    by: [meter_size_mm]
    across: fitting
    headings: [existing_box, external_public, external_private, internal]
    rows:
      - [under 25, C.2-25.small.screw-in, C.2-25.small.public, C.2-25.small.private, C.2-25.small.internal]
      - [at least 25 under 50, C.2-25.medium.screw-in, C.2-25.medium.public, C.2-25.medium.private, C.2-25.medium.internal]
      - [at least 50 under 100, C.2-25.large.screw-in, C.2-25.large.public, C.2-25.large.private, C.2-25.large.internal]
  - name: repair-faulty
    description: Out of hours repair of a faulty meter
    clause: C.2.5.4
    by: [meter_size_mm]
    across: fitting
    headings: [existing_box, external_public, external_private, internal]
    rows:
      - [under 25, C.2-26.small.screw-in, C.2-26.small.public, C.2-26.small.private, C.2-26.small.internal]
      - [at least 25 under 50, C.2-26.medium.screw-in, C.2-26.medium.public, C.2-26.medium.private, C.2-26.medium.internal]
      - [at least 50 under 100, C.2-26.large.screw-in, C.2-26.large.public, C.2-26.large.private, C.2-26.large.internal]
  - name: aborted-repair
    description: Aborted meter repair
    clause: C.2.5.4
    by: [meter_size_mm]
    across: fitting
    headings: [existing_box, external_public, external_private, internal]
    rows:
      - [under 25, C.2-27.small.screw-in, C.2-27.small.public, C.2-27.small.private, C.2-27.small.internal]
      - [at least 25 under 50, C.2-27.medium.screw-in, C.2-27.medium.public, C.2-27.medium.private, C.2-27.medium.internal]
      - [at least 50 under 100, C.2-27.large.screw-in, C.2-27.large.public, C.2-27.large.private, C.2-27.large.internal]
  - name: change
    description: Meter change
    clause: C.2.5.6
    by: [meter_size_mm]
    across: fitting
    headings: [existing_box, external_public, external_private, internal]
    rows:
      - [under 25, C.2-32.small.screw-in, C.2-32.small.public, C.2-32.small.private, C.2-32.small.internal]
      - [at least 25 under 50, C.2-32.medium.screw-in, C.2-32.medium.public, C.2-32.medium.private, C.2-32.medium.internal]
      - [at least 50 under 100, C.2-32.large.screw-in, C.2-32.large.public, C.2-32.large.private, C.2-32.large.internal]
  - name: aborted-change
    description: Aborted meter change
    clause: C.2.5.6
    by: [meter_size_mm]
    across: fitting
    headings: [existing_box, external_public, external_private, internal]
    rows:
      - [under 25, C.2-33.small.screw-in, C.2-33.small.public, C.2-33.small.private, C.2-33.small.internal]
      - [at least 25 under 50, C.2-33.medium.screw-in, C.2-33.medium.public, C.2-33.medium.private, C.2-33.medium.internal]
      - [at least 50 under 100, C.2-33.large.screw-in, C.2-33.large.public, C.2-33.large.private, C.2-33.large.internal]
  - name: planned-change
    description: Planned meter change out of hours
    clause: C.2.5.7
    by: [meter_size_mm]
    across: fitting
    headings: [existing_box, external_public, external_private, internal]
    rows:
      - [under 25, C.2-36.small.screw-in, C.2-36.small.public, C.2-36.small.private, C.2-36.small.internal]
      - [at least 25 under 50, C.2-36.medium.screw-in, C.2-36.medium.public, C.2-36.medium.private, C.2-36.medium.internal]
      - [at least 50 under 100, C.2-36.large.screw-in, C.2-36.large.public, C.2-36.large.private, C.2-36.large.internal]
  - name: aborted-planned-change
    description: Aborted planned meter change
    clause: C.2.5.7
    by: [meter_size_mm]
    across: fitting
    headings: [existing_box, external_public, external_private, internal]
    rows:
      - [under 25, C.2-37.small.screw-in, C.2-37.small.public, C.2-37.small.private, C.2-37.small.internal]
      - [at least 25 under 50, C.2-37.medium.screw-in, C.2-37.medium.public, C.2-37.medium.private, C.2-37.medium.internal]
      - [at least 50 under 100, C.2-37.large.screw-in, C.2-37.large.public, C.2-37.large.private, C.2-37.large.internal]
  - name: gap-site-payment
    description: Gap site initial payment
    clause: C.2.4.4
    by: [gap_site_services]
    rows: [[both, C.2-14.both], [water, C.2-14.water], [wastewater, C.2-14.wastewater]]
  - name: digital-data-setup
    description: Setting up a meter for digital data
    clause: C.2.5.11
    by: [data_frequency]
    rows: [[monthly, C.2-42.monthly], [hourly, C.2-42.hourly], [quarter_hourly, C.2-42.quarter-hourly]]
  - name: digital-data
    description: Digital meter data
    clause: C.2.5.11
    by: [data_frequency]
    rows: [[monthly, C.2-43.monthly], [hourly, C.2-43.hourly], [quarter_hourly, C.2-43.quarter-hourly]]
  - name: access-for-a-read
    description: Gaining access for a read
    clause: C.2.5.12
    by: [access_phase]
    rows: [[1, C.2-45.1], [2, C.2-45.2], [3, C.2-45.3], [4, C.2-45.4]]
  - name: smart-read
    description: Smart meter reads
    clause: C.2.5.13
    by: [smart_read]
    rows: [[ad_hoc, C.2-46.ad-hoc], [monthly, C.2-46.monthly], [half_yearly, C.2-46.half-yearly]]

rule_groups:
  - name: survey
    description: A survey, at the rate for its own visit.
    rules:
      - {when: {survey_out_of_hours: no}, charge: $survey, reason: A survey was made in working hours.}
      - {when: {survey_out_of_hours: yes}, charge: $survey, column: out-of-hours, reason: A survey was made out of hours at the retailer's request.}
  - name: aborted-visit
    description: A visit that was aborted, where the row has abortive columns.
    rules:
      - {when: {out_of_hours: no}, charge: $rate, column: abortive, reason: The visit was aborted or cancelled late., stop: yes}
      - {charge: $rate, column: out-of-hours-abortive, reason: The out of hours visit was aborted or cancelled late., stop: yes}
  - name: before-the-work
    description: A job that went no further than its survey, or that the desk has found non-standard.
    rules:
      - {when: {aborted: yes, aborted_survey: yes}, use: aborted-visit, inputs: {rate: $survey}}
      - {when: {cancelled_after_survey: yes, aborted: no}, use: survey, inputs: {survey: $survey}, stop: yes}
      - {when: {non_standard: yes}, quote: Work beyond the standard service is priced on application, clause: C.1.2}
  - name: by-hours
    description: A rate with a column for work out of hours.
    rules:
      - {when: {out_of_hours: no}, charge: $rate, reason: "$why, in working hours."}
      - {when: {out_of_hours: yes}, charge: $rate, column: out-of-hours, reason: "$why, out of hours at the retailer's request."}
  - name: metering
    description: What comes before the price of any metering job.
    rules:
      - when: {out_of_hours: yes, special_hours: yes}
        quote: A visit outside the listed out of hours times is priced on application
        clause: C.2.5
      - {use: before-the-work, inputs: {survey: $survey}}
      - {when: {aborted: yes}, use: meter-table, inputs: {table: $abortive, why: The visit was aborted or cancelled late}, stop: yes}
  - name: meter-table
    description: The price for the meter's size and place, and the hours.
    rules:
      - {when: {meter_size_mm: at least 100}, charge: C.2.5.extra-large, stop: yes}
      - {use: by-hours, inputs: {rate: $table, why: $why}}
  - name: free-in-hours
    description: Metering work that is charged only out of hours.
    rules:
      - {when: {out_of_hours: no}, free: $work, reason: "$why, so there is no charge in working hours.", stop: yes}
      - when: {meter_size_mm: at least 100}
        charge: C.2.5.extra-large
        stop: yes
        note: These tables give a price on application only in their out of hours columns.
      - {charge: $table, reason: "$why, so only the retailer's request for work out of hours is charged."}
  - name: meter-at-fault
    description: The work is waived, which also sets aside a quotation for it. Only a visit out of hours is charged.
    rules:
      - {when: {separate_survey: yes}, waive: $survey, reason: "$why, so the survey is free."}
      - {waive: $waived, description: $work, reason: "$why, so the work is free."}
      - {when: {out_of_hours: yes, meter_size_mm: at least 100}, charge: C.2.5.extra-large, stop: yes}
      - {when: {out_of_hours: yes}, charge: $table, reason: The retailer asked for the work to be done out of hours.}
  - name: impractical
    description: The visit that found the work impractical was a survey, and is charged only out of hours.
    rules:
      - when: {separate_survey: yes, survey_out_of_hours: yes}
        charge: $survey
        column: out-of-hours
        reason: The work is impractical, but the retailer asked for the survey out of hours.
        stop: yes
      - when: {out_of_hours: yes}
        charge: $survey
        column: out-of-hours
        reason: The work is impractical, but the retailer asked for the visit out of hours.
        stop: yes
      - {waive: $survey, reason: "The work is impractical, so a survey in working hours is free.", stop: yes}
  - name: investigation
    description: A desktop analysis and a site survey, free if the retailer turns out to be right.
    rules:
      - {when: {out_of_hours: yes}, quote: A visit out of hours is agreed and priced on application, clause: $clause}
      - {when: {separate_survey: yes, survey_out_of_hours: yes}, quote: A survey out of hours is agreed and priced on application, clause: $clause}
      - {use: no-abortive-charge}
      - {when: {desktop: yes}, charge: $table.desktop, reason: The records were analysed and no change is due.}
      - {unless: {site_visit: none, separate_survey: no}, charge: $table.survey, reason: The site was surveyed and no change is due.}
      - when: {desktop: no, site_visit: none, separate_survey: no}
        free: $work
        reason: There was no desktop analysis and no site survey to charge for.
        stop: yes
  - name: no-abortive-charge
    rules:
      - {when: {aborted: yes}, free: Aborted visit, reason: This service lists no abortive charge., clause: C.1.5, stop: yes}
  - name: aborted-at-cost
    rules:
      - {when: {aborted: yes}, quote: An aborted visit has no listed price and is charged at its reasonable cost, clause: $clause}
  - name: reconnection
    rules:
      - {when: {permanent: yes}, refuse: A supply that was cut off for good needs a new connection, clause: C.2.2}
  - name: working-hours-only
    rules:
      - {when: {out_of_hours: yes}, quote: This reconnection has no listed price out of hours, clause: C.2.2}
      - {when: {separate_survey: yes, survey_out_of_hours: yes}, quote: This survey has no listed price out of hours, clause: C.2.2}
  - name: samples
    description: Trade effluent samples, and the visit that fails to get them.
    rules:
      - {when: {aborted: yes}, charge: $table.abortive, reason: The visit was aborted or cancelled late., stop: yes}
      - {charge: $table.sample, quantity: samples, reason: Each sample taken is charged.}
  - name: consent
    rules:
      - {when: {sewer_modelling: yes}, quote: Sewer modelling is priced on application, clause: $clause}
      - {when: {aborted: no}, charge: $table.fee, reason: Each application is charged.}
      - {use: samples, inputs: {table: $table}}
  - name: count-the-meters
    rules:
      - {when: {meters: 0}, invalid: Say how many meters there are.}
  - name: vacant-and-metered
    rules:
      - when: {status: vacant, volume_m3: 0, in_use_while_vacant: no, water_in_use: no}
        free: Vacant premises
        reason: The premises are vacant and the meter has not moved.
        clause: $clause
        stop: yes
  - name: vacant-and-unmetered
    rules:
      - when: {status: vacant, in_use_while_vacant: no, water_in_use: no}
        free: Vacant premises
        reason: The premises are vacant and no water is known to be in use.
        clause: $clause
        stop: yes
  - name: full-or-abated
    description: The wastewater fixed charge, from one of its two columns.
    rules:
      - {when: {surface_water_abated: no}, charge: $rate, reason: "$why."}
      - {when: {surface_water_abated: yes}, charge: $rate, column: abated, reason: "$why, abated as no surface water reaches the sewer."}
  - name: assessed-use
    description: A business's assessed volume, at the rate for water or for wastewater.
    rules:
      - {set: staff_counted, value: people + part_time * rate(B.2.6.part-time), clause: B.2.6}
      - {unless: {staff_estimated: no, staff_counted: over 0}, set: staff_counted, value: "max(staff_counted, 10)", clause: A.1.6(3)}
      - when: {sic_band: 5, assessed_m3: given}
        charge: $rate
        quantity: max(assessed_m3 - assessed_effluent_m3, 0)
        reason: The yearly use was found by inspection.
      - unless: {sic_band: 5, assessed_m3: given}
        charge: $rate
        quantity: max(staff_counted * table(use-per-employee) - assessed_effluent_m3, 0)
        reason: The yearly use is the full-time equivalent staff (ten if none is given) times the use for this type of business.
  - name: count-the-homes
    description: A block of homes on a bulk meter pays the fixed charge for the meter's size.
    rules:
      - {when: {household: yes, homes: 0, meter_size_mm: over 28}, unless: {meter_size_mm: not given}, set: homes, value: 2, clause: B.1.1}
  - name: water-fittings
    rules:
      - {charge: B.2.7-13.water, quantity: garages, reason: Each one is charged by the year.}
      - {charge: B.2.7-14.water-point, quantity: water_points, reason: Each one is charged by the year.}
      - {charge: B.2.7-14.sprinkler, quantity: sprinklers, reason: Each one is charged by the year.}
      - {charge: B.5-4, quantity: troughs, reason: Each trough is charged by the year.}

services:
  - code: B1
    name: Install a meter
    process: B1
    description: A standard installation is free in working hours.
    clause: C.2.5.1
    choices: {finding: [installed, impractical]}
    defaults: {finding: installed}
    terms:
      working_hours: [{start: "08:00", end: "17:00"}, {start: "08:00", end: "13:00", days: [sat]}]
    rules:
      - {use: metering, inputs: {survey: C.2-16, abortive: aborted-installation}}
      - {when: {finding: impractical}, use: impractical, inputs: {survey: C.2-16}}
      - {when: {separate_survey: yes}, use: survey, inputs: {survey: C.2-16}}
      - {use: free-in-hours, inputs: {table: installation, work: Meter installation, why: The installation is standard}}
  - code: B3
    name: Test a meter's accuracy
    process: B3
    description: The meter is exchanged and sent away for testing. In working hours that is free if it proves inaccurate.
    clause: C.2.5.3
    choices: {finding: [accurate, faulty]}
    terms:
      working_hours: [{start: "08:00", end: "17:00"}, {start: "08:00", end: "13:00", days: [sat]}]
      repeat_after_months: 3
    rules:
      - {when: {powers_of_entry: yes}, charge: C.2-34, stop: yes}
      - {use: metering, inputs: {survey: C.2-20, abortive: aborted-test}}
      - {when: {work_impractical: yes}, use: impractical, inputs: {survey: C.2-20}}
      - {when: {meter_size_mm: at least 100}, charge: C.2.5.extra-large, stop: yes}
      - when: {finding: faulty}
        use: meter-at-fault
        inputs: {survey: C.2-20, waived: test-accurate, table: test-inaccurate, work: Meter accuracy test, why: The meter is inaccurate}
      - {when: {finding: accurate, separate_survey: yes}, use: survey, inputs: {survey: C.2-20}}
      - {when: {finding: accurate}, use: by-hours, inputs: {rate: test-accurate, why: The meter was tested and found accurate}}
  - code: B5
    name: Repair or replace a faulty meter
    process: B5
    description: Free in working hours, unless the meter is working or the customer damaged it.
    clause: C.2.5.4
    choices: {finding: [working, faulty, customer_damage]}
    terms:
      working_hours: [{start: "08:00", end: "17:00"}, {start: "08:00", end: "13:00", days: [sat]}]
    rules:
      - {when: {powers_of_entry: yes}, charge: C.2-34, stop: yes}
      - {use: metering, inputs: {survey: C.2-24, abortive: aborted-repair}}
      - {when: {work_impractical: yes}, use: impractical, inputs: {survey: C.2-24}}
      - {when: {finding: not faulty, separate_survey: yes}, use: survey, inputs: {survey: C.2-24}}
      - when: {finding: faulty}
        use: meter-at-fault
        inputs: {survey: C.2-24, waived: repair-damaged, table: repair-faulty, work: Meter repair or replacement, why: The meter is faulty}
      - {when: {finding: working}, use: meter-table, inputs: {table: aborted-repair, why: "The meter is working, so the visit counts as aborted"}}
      - {when: {finding: customer_damage}, use: meter-table, inputs: {table: repair-damaged, why: A meter that the customer damaged was put right}}
  - code: B7
    name: Change a meter's size, model or place
    process: B7
    description: A change of size needs evidence. Moving a meter is priced on application.
    clause: C.2.5.6
    terms:
      working_hours: [{start: "08:00", end: "17:00"}, {start: "08:00", end: "13:00", days: [sat]}]
    rules:
      - {when: {relocate: yes}, use: before-the-work, inputs: {survey: C.2-28}}
      - {when: {relocate: yes, work_impractical: yes, aborted: no}, use: impractical, inputs: {survey: C.2-28}}
      - {when: {relocate: yes}, charge: C.2-29, stop: yes}
      - {when: {powers_of_entry: yes}, charge: C.2-34, stop: yes}
      - {use: metering, inputs: {survey: C.2-31, abortive: aborted-change}}
      - {when: {work_impractical: yes}, use: impractical, inputs: {survey: C.2-31}}
      - {when: {old_unloggable_meter: yes}, waive: change, reason: The old meter could not be logged and was due for renewal., stop: yes}
      - {when: {separate_survey: yes}, use: survey, inputs: {survey: C.2-31}}
      - {use: meter-table, inputs: {table: change, why: The meter was changed}}
  - code: B10
    name: Change a meter under the wholesaler's programme
    process: B10
    description: Free in working hours.
    clause: C.2.5.7
    wholesaler_only: yes
    terms:
      working_hours: [{start: "08:00", end: "17:00"}, {start: "08:00", end: "13:00", days: [sat]}]
    rules:
      - {use: metering, inputs: {survey: C.2-35, abortive: aborted-planned-change}}
      - {when: {work_impractical: yes}, free: Planned meter change, reason: The wholesaler's own change proved impractical., stop: yes}
      - {when: {separate_survey: yes}, use: survey, inputs: {survey: C.2-35}}
      - {use: free-in-hours, inputs: {table: planned-change, work: Planned meter change, why: The change is the wholesaler's own}}
  - code: C1
    name: Verify meter details or supply arrangements
    process: C1
    description: Free if the registered data is wrong.
    clause: C.2.4.2
    choices: {finding: [data_correct, data_wrong]}
    terms:
      working_hours:
        - {start: "08:00", end: "20:00"}
        - {start: "08:00", end: "16:00", days: [sat]}
        - {start: "09:00", end: "13:00", days: [sun]}
    rules:
      - {use: investigation, inputs: {table: C.2-12, work: Verification, clause: C.2.4.2}}
      - {when: {finding: data_wrong}, waive_all: The registered data was wrong.}
  - code: G2
    name: Apply for a trade effluent consent
    process: G2
    description: A full consent, or a short-term one of up to six months.
    clause: C.2.7.1
    rules:
      - {use: consent, inputs: {table: C.2-48, clause: C.2.7.1}}
  - code: H1
    name: Apply for an allowance or abatement
    process: H1
    description: For fire fighting, a leak, non-return to sewer or surface water. Free if the customer qualifies.
    clause: C.2.1.1
    choices: {finding: [upheld, not_upheld]}
    terms:
      working_hours:
        - {start: "08:00", end: "20:00"}
        - {start: "08:00", end: "16:00", days: [sat]}
        - {start: "09:00", end: "13:00", days: [sun]}
    rules:
      - {use: investigation, inputs: {table: C.2-1, work: Assessment of an allowance, clause: C.2.1.1}}
      - {when: {finding: upheld}, waive_all: The customer qualifies for the allowance.}
  - code: H2
    name: Ask for a contribution towards a meter
    process: H2
    clause: Part E
    offered: no
    rules:
      - {refuse: The wholesaler offers no contribution towards a meter at an unmeasured supply point, clause: Part E}
  - code: H3
    name: Review unmeasured or assessed charges
    process: H3
    description: Free if the review leads to a change, which starts on the day of the application.
    clause: C.2.1.2
    choices: {finding: [upheld, not_upheld]}
    terms:
      working_hours:
        - {start: "08:00", end: "20:00"}
        - {start: "08:00", end: "16:00", days: [sat]}
        - {start: "09:00", end: "13:00", days: [sun]}
      backdating_months: 0
    rules:
      - {use: investigation, inputs: {table: C.2-2, work: Review of charges, clause: C.2.1.2}}
      - {when: {finding: upheld}, waive_all: The customer qualifies for the change.}
  - code: H4
    name: Give notice of a change of tariff
    process: H4
    clause: C.2.1.2
    wholesaler_only: yes
    rules:
      - {free: Notice of a change of tariff, reason: Only a review that a retailer asks for is charged.}
  - code: H5
    name: Apply for a change of tariff
    process: H5
    description: Free if the customer qualifies. The new tariff starts on the day of the application.
    clause: C.2.1.2
    choices: {finding: [upheld, not_upheld]}
    terms:
      working_hours:
        - {start: "08:00", end: "20:00"}
        - {start: "08:00", end: "16:00", days: [sat]}
        - {start: "09:00", end: "13:00", days: [sun]}
      backdating_months: 0
    rules:
      - {use: investigation, inputs: {table: C.2-2, work: Review of a tariff, clause: C.2.1.2}}
      - {when: {finding: upheld}, waive_all: The customer qualifies for the change.}
  - code: I1
    name: Disconnect for non-payment
    process: I1
    description: Needs a copy of the notice served. Protected premises cannot be disconnected.
    clause: C.2.2.1
    terms: {note: "Out of hours visits are offered on weekdays from 5pm to 7pm, and at weekends from 10am to 4pm."}
    rules:
      - when: {protected_premises: yes}
        refuse: Premises protected by Schedule 4A of the Water Industry Act 1991 cannot be disconnected for non-payment
        clause: C.2.2
      - {use: before-the-work, inputs: {survey: C.2-4.survey}}
      - {when: {permanent: yes}, charge: C.2-4.permanent, stop: yes}
      - {when: {aborted: yes}, use: aborted-visit, inputs: {rate: C.2-4.temporary}}
      - {when: {separate_survey: yes}, use: survey, inputs: {survey: C.2-4.survey}}
      - {use: by-hours, inputs: {rate: C.2-4.temporary, why: The supply was turned off}}
  - code: I5
    name: Disconnect at the customer's request
    process: I5
    description: Water and wastewater charges carry on during a temporary disconnection.
    clause: C.2.2
    rules:
      - {use: aborted-at-cost, inputs: {clause: C.1.5}}
      - {when: {permanent: yes}, quote: A permanent disconnection is priced on application, clause: C.2.2}
      - {quote: The schedule lists no price for a disconnection at the customer's request, clause: C.2.2}
  - code: I7
    name: Use powers of entry
    process: I7
    description: If the warrant is refused or the visit fails, reasonable costs are recovered.
    clause: C.2.2.2
    rules:
      - {use: aborted-at-cost, inputs: {clause: C.2.2.2}}
      - {charge: C.2-5}
  - code: I8
    name: Reconnect after non-payment
    process: I8
    clause: C.2.2.3
    terms:
      cancellation_notice: {length: 250, unit: business_days}
      note: >-
        Any cancellation is charged as an aborted visit, so the notice is set beyond any booking. Out of hours visits are
        offered on weekdays from 5pm to 7pm, and at weekends from 10am to 4pm.
    rules:
      - {use: reconnection}
      - {use: before-the-work, inputs: {survey: C.2-6.survey}}
      - {when: {separate_survey: yes, aborted: no}, use: survey, inputs: {survey: C.2-6.survey}}
      - {when: {emergency: yes}, charge: C.2-6.emergency, reason: "An emergency reconnection has one price at any hour, even if aborted.", stop: yes}
      - {when: {aborted: yes}, use: aborted-visit, inputs: {rate: C.2-6.reconnection}}
      - {use: by-hours, inputs: {rate: C.2-6.reconnection, why: The supply was turned on}}
  - code: I10
    name: Reconnect after a breach of water regulations
    process: I10
    description: The supply is turned on once an inspection shows that the breach has been put right.
    clause: C.2.2.5
    rules:
      - {use: reconnection}
      - {use: working-hours-only}
      - {use: no-abortive-charge}
      - {when: {cancelled_after_survey: yes}, charge: C.2-8.survey, reason: The request was cancelled after its survey., stop: yes}
      - {when: {separate_survey: yes}, charge: C.2-8.survey, reason: The survey took a visit of its own., unless: {breach_remains: yes}}
      - {when: {breach_remains: yes}, charge: C.2-8.survey, reason: "The breach is still there, so only the survey is charged.", stop: yes}
      - {charge: C.2-8.reconnection, reason: The breach was put right and the supply was turned on.}
  - code: I11
    name: Reconnect at the customer's request
    process: I11
    clause: C.2.2.6
    rules:
      - {use: reconnection}
      - {use: working-hours-only}
      - {when: {aborted: yes, aborted_survey: yes}, charge: C.2-9.survey, column: abortive, reason: The survey was aborted or cancelled late., stop: yes}
      - {when: {aborted: yes}, charge: C.2-9.reconnection, column: abortive, reason: The visit was aborted or cancelled late., stop: yes}
      - {when: {cancelled_after_survey: yes}, charge: C.2-9.survey, reason: The request was cancelled after its survey., stop: yes}
      - {when: {separate_survey: yes}, charge: C.2-9.survey, reason: The survey took a visit of its own.}
      - {charge: C.2-9.reconnection, reason: The supply was turned on.}
  - code: emergency-reconnection
    name: Reconnect in an emergency after an accredited entity's work
    description: For a disconnection that is harming the network or other customers.
    clause: C.2.2.4
    wholesaler_only: yes
    rules:
      - {use: no-abortive-charge}
      - {charge: C.2-7, reason: The accredited entity's disconnection had to be undone at once.}
  - code: survey
    name: Survey a site for metering work
    clause: C.2.5.1
    terms:
      working_hours: [{start: "08:00", end: "17:00"}, {start: "08:00", end: "13:00", days: [sat]}]
    rules:
      - when: {aborted: yes, survey_out_of_hours: yes}
        charge: C.2-16
        column: out-of-hours-abortive
        reason: The out of hours survey was aborted or cancelled late.
        stop: yes
      - {when: {aborted: yes}, use: aborted-visit, inputs: {rate: C.2-16}}
      - {when: {survey_out_of_hours: yes}, use: survey, inputs: {survey: C.2-16}, stop: yes}
      - {use: by-hours, inputs: {rate: C.2-16, why: The site was surveyed}}
  - code: meter-read
    name: Read a non-market meter
    description: For a change of retailer.
    clause: C.2.5.2
    terms:
      working_hours:
        - {start: "08:00", end: "20:00"}
        - {start: "08:00", end: "16:00", days: [sat]}
        - {start: "09:00", end: "13:00", days: [sun]}
    rules:
      - {when: {out_of_hours: yes}, refuse: Meters are read only in working hours, clause: C.1.3}
      - {use: no-abortive-charge}
      - {use: count-the-meters}
      - {charge: C.2-19, quantity: meters, reason: Each meter read is charged.}
      - {when: {estimated_read: yes}, waive_all: An estimated read is free.}
  - code: logger-splitter
    name: Fit a splitter for a data logger
    description: The job is non-standard if the meter is inside the premises' boundary or traffic has to be managed.
    clause: C.2.5.8
    rules:
      - {use: before-the-work, inputs: {survey: C.2-38.survey}}
      - {when: {aborted: yes}, use: aborted-visit, inputs: {rate: C.2-38.fitting}}
      - {when: {separate_survey: yes}, use: survey, inputs: {survey: C.2-38.survey}}
      - {when: {out_of_hours: no}, charge: C.2-38.fitting, quantity: "max(loggers, 1)", reason: Each logger's splitter is charged.}
      - when: {out_of_hours: yes}
        charge: C.2-38.fitting
        column: out-of-hours
        quantity: max(loggers, 1)
        reason: Each logger's splitter is charged, out of hours at the retailer's request.
  - code: stop-valve
    name: Install an outside stop valve
    description: The standard price is for an unshared pipe under 33 mm and at most a metre deep, with no street works.
    clause: C.2.6.1
    terms: {note: Out of hours visits are offered at weekends from 10am to 4pm.}
    rules:
      - {use: before-the-work, inputs: {survey: C.2-47.survey}}
      - {when: {relocate: yes}, quote: Moving a stop valve is non-standard, clause: C.2.6.1}
      - {when: {pipe_size_mm: at least 33}, quote: A stop valve on a pipe of 33 mm or more is non-standard, clause: C.2.6.1}
      - {when: {aborted: yes}, use: aborted-visit, inputs: {rate: C.2-47.installation}}
      - {use: survey, inputs: {survey: C.2-47.survey}}
      - {use: by-hours, inputs: {rate: C.2-47.installation, why: A stop valve was installed}}
  - code: lead-pipe
    name: Replace a lead communication pipe
    description: Free for premises that qualify. Sampling for lead is free too.
    clause: D.1.1
    rules:
      - {when: {lead_over_limit: no}, refuse: A lead pipe is replaced only when the lead level is over 10 µg/l, clause: D.1.1}
      - {when: {customer_replaces_pipe: no}, refuse: The customer must first commit to replacing their own lead pipe, clause: D.1.1}
      - {free: Lead pipe replacement, reason: The lead level is over the standard and the customer will replace their own pipe.}
  - code: supply-point-data
    name: Check the data held on a supply point
    description: Free if the registered data is wrong.
    clause: C.2.4.1
    choices: {finding: [data_correct, data_wrong]}
    terms:
      working_hours:
        - {start: "08:00", end: "20:00"}
        - {start: "08:00", end: "16:00", days: [sat]}
        - {start: "09:00", end: "13:00", days: [sun]}
    rules:
      - {use: investigation, inputs: {table: C.2-11, work: Check of supply point data, clause: C.2.4.1}}
      - {when: {finding: data_wrong}, waive_all: The registered data was wrong.}
  - code: occupancy-check
    name: Investigate a change of occupancy
    description: The wholesaler checks a retailer's change, and recovers its costs if the change was wrong.
    clause: C.2.4.3
    wholesaler_only: yes
    choices: {finding: [data_correct, data_wrong]}
    rules:
      - {when: {finding: data_correct}, waive: C.2-13, reason: The retailer's change met the criteria., stop: yes}
      - {charge: C.2-13}
  - code: water-efficiency
    name: Claim the water efficiency incentive
    description: A payment for proven savings from devices or mended plumbing in the last twelve months. Outside leaks do not count.
    clause: C.2.3.1
    terms: {repeat_after_months: 24}
    rules:
      - {use: no-abortive-charge}
      - {when: {saving_is_old: yes}, refuse: The offer is only for work done in the 12 months before the claim, clause: C.2.3.1}
      - {when: {saving_is_excluded: yes}, refuse: The offer is only for water saving devices and mended indoor plumbing, clause: C.2.3.1}
      - {when: {saving_was_claimed: yes}, refuse: The same work or evidence cannot be used twice, clause: C.2.3.1}
      - {pay: C.2-10, quantity: litres_per_day_saved, reason: One payment for each litre a day saved.}
  - code: gap-site
    name: Claim the payment for registering a gap site
    clause: C.2.4.4
    terms: {paid_once: yes}
    rules:
      - {use: no-abortive-charge}
      - {when: {erroneous_application: yes}, charge: C.2-15, reason: The application was wrong or incomplete., stop: yes}
      - {when: {duplicate_application: yes}, waive: gap-site-payment, reason: Only the first successful application is paid., stop: yes}
      - {pay: gap-site-payment, reason: The gap site was registered.}
  - code: gap-site-allowance
    name: Claim a gap site's allowance after its first year
    clause: C.2.4.4
    terms: {paid_once: yes, registered_months: 12}
    rules:
      - {use: no-abortive-charge}
      - {pay: C.2-14.allowance, quantity: first_year_charges, minimum: gap-site-payment, reason: A share of the first year's primary charges is given back.}
      - {charge: gap-site-payment, description: Less the initial payment, reason: The initial payment counts towards the allowance.}
  - code: historic-data
    name: Get past consumption data
    description: A month with data on fewer than 16 days is not counted.
    clause: C.2.5.9
    rules:
      - {use: no-abortive-charge}
      - {charge: C.2-39.setup, reason: Each request is set up once.}
      - {charge: C.2-39.month, quantity: "max(months - thin_months, 0)", reason: Each month of data is charged.}
      - {when: {thin_months: over 0}, waive: C.2-39.month, quantity: "min(thin_months, months)", reason: A month with data on fewer than 16 days is free.}
  - code: logger-data
    name: Get monthly data from the wholesaler's loggers
    description: Carries on until it is ended. A month with data on fewer than 16 days is free.
    clause: C.2.5.10
    terms: {ending_notice_business_days: 3, monthly_standard: Data on at least 16 days}
    rules:
      - {use: no-abortive-charge}
      - {use: count-the-meters}
      - {charge: C.2-40.setup, quantity: meters, reason: Each meter is set up once.}
      - {charge: C.2-40.month, quantity: meters, reason: Each meter is charged every month.}
  - code: digital-meter-data
    name: Get data from digital meters
    description: Carries on until it is ended. A month is charged if it has its one read, or a third of its more frequent reads.
    clause: C.2.5.11
    terms: {ending_notice_business_days: 3, monthly_standard: "Its one monthly read, or 33% of its more frequent reads"}
    rules:
      - {use: aborted-at-cost, inputs: {clause: C.2.5.11}}
      - {when: {out_of_hours: yes}, quote: Work out of hours is non-standard, clause: C.2.5.11}
      - {use: count-the-meters}
      - {when: {first_registration: yes}, charge: C.2-41, reason: A retailer is registered once.}
      - {charge: digital-data-setup, quantity: meters, reason: Each meter is set up once.}
      - {charge: digital-data, quantity: meters, reason: Each meter is charged every month.}
  - code: smart-meter-reads
    name: Get smart meter reads
    clause: C.2.5.13
    terms: {ending_notice_business_days: 3}
    rules:
      - {use: no-abortive-charge}
      - {use: count-the-meters}
      - {charge: smart-read, quantity: meters, reason: Each read of each meter is charged.}
  - code: meter-access
    name: Gain access to read a meter
    description: Each phase is asked for separately.
    clause: C.2.5.12
    rules:
      - {use: aborted-at-cost, inputs: {clause: C.2.5.12}}
      - {charge: access-for-a-read, reason: The price of this phase.}
  - code: consent-variation
    name: Vary a trade effluent consent
    clause: C.2.7.2
    rules:
      - {use: consent, inputs: {table: C.2-49, clause: C.2.7.2}}
  - code: effluent-reassessment
    name: Reassess trade effluent charges
    description: For a reassessment outside the yearly review.
    clause: C.2.1.3
    rules:
      - {use: no-abortive-charge}
      - {charge: C.2-3, quantity: samples, reason: Each sample taken is charged.}
  - code: effluent-sampling
    name: Sample trade effluent for billing
    description: Banding normally takes at least 6 samples, and sampled billing at least 24 a year.
    clause: C.2.7.3
    rules:
      - {use: samples, inputs: {table: C.2-50}}
  - code: effluent-self-sampling
    name: Let a customer sample their own trade effluent
    description: The wholesaler samples alongside the customer at first.
    clause: C.2.7.4
    rules:
      - {use: samples, inputs: {table: C.2-51}}
  - code: effluent-monitoring
    name: Monitor a trade effluent discharge
    description: Samples are charged only if they show a breach of the consent.
    clause: C.2.7.5
    wholesaler_only: yes
    rules:
      - {use: samples, inputs: {table: C.2-52}}
      - {when: {consent_breached: no}, waive_all: The samples showed no breach of the consent.}
  - code: short-term-discharge
    name: Discharge under a short-term consent
    description: Charged once, at the standard trade effluent rates.
    clause: C.2.7.6
    rules:
      - {use: no-abortive-charge}
      - {set: cod_mg_l, value: discharge_cod_mg_l}
      - {set: solids_mg_l, value: discharge_solids_mg_l}
      - mogden: Trade effluent under a short-term consent
        inputs: {reception: B.3-1.R, primary: B.3-1.V, biological: B.3-1.B, solids: B.3-1.S}
        quantity: discharge_m3
        minimum: B.3-4.minimum
        reason: The discharge is charged by its volume and strength.
      - charge: B.3-4.ammonia
        quantity: discharge_m3 * max(discharge_ammonia_mg_l / rate(B.3-4.ammonia-threshold) - 1, 0)
        reason: The volume is multiplied by the excess ammonia, as a share of the threshold.
  - code: building-water
    name: Use unmetered water for building work
    description: For alterations that need no new supply. A new supply is metered.
    clause: B.5
    rules:
      - {use: no-abortive-charge}
      - {when: {contract_value: up to 100000}, charge: B.5-1.minimum, reason: "A contract of up to £100,000 pays the minimum.", stop: yes}
      - {charge: B.5-1.share, quantity: contract_value, minimum: B.5-1.minimum, reason: "A contract over £100,000 pays a share of its value."}
  - code: hydrant-licence
    name: Draw water from a hydrant
    description: The metered standpipe is hired separately, from an approved supplier.
    clause: B.5
    rules:
      - {use: no-abortive-charge}
      - {when: {hydrant_licence: other}, charge: B.5-3.other-term, stop: yes}
      - {when: {daily_demand_m3: over 20}, charge: B.5-3.very-high, stop: yes}
      - {when: {hydrant_licence: daily}, charge: B.5-2.first-day, reason: The first day of the licence.}
      - {when: {hydrant_licence: daily}, charge: B.5-2.further-day, quantity: licence_days - 1, reason: Each day after the first.}
      - {when: {hydrant_licence: yearly}, charge: yearly-hydrant-licence, reason: The yearly licence for this demand.}
      - {when: {retrospective: yes}, charge: B.5-3.retrospective}
  - code: hydrant
    name: Install or maintain a fire hydrant
    description: Agreed with the fire authority.
    clause: D.1.2
    rules:
      - {use: aborted-at-cost, inputs: {clause: D.1.2}}
      - {charge: D.1-2}
  - code: damage
    name: Repair damage to the network
    description: A meter that the customer damaged is charged as a faulty meter instead.
    clause: D.1.3
    wholesaler_only: yes
    rules:
      - {charge: D.1-3}
  - code: water-regulations
    name: Enforce a notice about waste or misuse of water
    clause: D.1.4
    wholesaler_only: yes
    rules:
      - {charge: D.1.4}

  - code: metered-water
    name: Metered water
    kind: supply
    clause: A.1.4
    rules:
      - {use: vacant-and-metered, inputs: {clause: A.1.7}}
      - {use: count-the-homes}
      - {charge: B.5-4, quantity: troughs, per: supply_point, reason: Each unmetered trough is charged by the year.}
      - {when: {household: yes, homes: up to 1}, charge: B.1.1-1.water, per: supply_point, reason: The yearly charge for a household.}
      - {when: {household: yes, homes: over 1}, charge: metered-water-fixed, per: meter, reason: The yearly charge for a block's bulk meter.}
      - {when: {household: yes}, charge: B.1.2-4.water.household, quantity: volume_m3, reason: The household rate., stop: yes}
      - {charge: metered-water-fixed, per: meter, reason: The yearly charge for this size of meter.}
      - {charge: water-volume, quantity: volume_m3, reason: The band's rate applies to the whole volume.}
      - {charge: water-large-user, per: site, reason: "The band's yearly charge, paid once for each site."}
  - code: metered-wastewater
    name: Metered wastewater
    kind: supply
    description: Also for water taken under an abstraction licence (A.2.5).
    clause: A.2.4
    rules:
      - {use: vacant-and-metered, inputs: {clause: A.2.12}}
      - when: {non_return_percent: up to 10}
        charge: wastewater-volume
        quantity: max(volume_m3 - effluent_m3, 0)
        reason: The rate applies to all the water supplied, less any that is charged as trade effluent.
        note: Effluent comes off the volume (A.2.11), and never off the fixed charge (A.2.4(1)(b)(iv)).
      - when: {non_return_percent: over 10}
        charge: wastewater-volume
        quantity: max(volume_m3 * (100 - non_return_percent) / 100 - effluent_m3, 0)
        reason: Over 10% of the water does not reach the sewer, so that share is taken off, as is any trade effluent.
        clause: A.2.4(1)(a)
      - {use: count-the-homes}
      - when: {household: yes, homes: up to 1}
        use: full-or-abated
        inputs: {rate: B.1.1-1.wastewater, why: The yearly charge for a household}
        per: supply_point
        stop: yes
      - {when: {household: no}, charge: wastewater-large-user, per: site, reason: "The band's yearly charge, paid once for each site."}
      - {when: {household: no, band: TMSSEW1}, charge: TMSSEW1.fixed, per: supply_point, reason: The agreement's yearly charge., stop: yes}
      - {when: {household: no, band: TMSSEW2}, charge: TMSSEW2.fixed, per: supply_point, reason: The agreement's yearly charge., stop: yes}
      - when: {non_return_percent: up to 10}
        use: full-or-abated
        inputs: {rate: metered-wastewater-fixed, why: The yearly charge for this size of meter}
        per: meter
        stop: yes
      - when: {meter_size_mm: 20 or 22 or 25 or 28 or 30 or 32 or 35 or 40 or 42 or 50 or 54 or 75 or 80 or 100 or 125 or 150 or 200 or 250}
        set: meter_size_mm
        value: table(chargeable-size)
        clause: A.2.13
        note: The table has no column for 12, 15, 65 or 300 mm, so those sizes stay as they are.
      - {use: full-or-abated, per: meter, inputs: {rate: metered-wastewater-fixed, why: The yearly charge for the chargeable size after the non-return allowance}}
  - code: unmeasured-water
    name: Unmetered water
    kind: supply
    clause: A.1.3
    rules:
      - {use: vacant-and-unmetered, inputs: {clause: A.1.7}}
      - {when: {household: yes, no_access: yes}, charge: B.2.5-8.water, reason: The customer has denied access to a meter., stop: yes}
      - {when: {fittings_only: yes}, use: water-fittings, stop: yes}
      - {charge: water-by-area, quantity: rateable_value, reason: The area's rate for each £ of rateable value.}
      - {when: {rateable_value: at least 50, household: yes}, charge: B.2.1-1.water, reason: The rateable value is £50 or more.}
      - {when: {rateable_value: at least 50, household: no}, charge: unmetered-water-fixed, reason: The rateable value is £50 or more.}
      - {use: water-fittings}
  - code: unmeasured-wastewater
    name: Unmetered wastewater
    kind: supply
    clause: A.2.3
    rules:
      - {use: vacant-and-unmetered, inputs: {clause: A.2.12}}
      - {when: {household: yes, no_access: yes}, charge: B.2.5-8.wastewater, reason: The customer has denied access to a meter., stop: yes}
      - when: {garage_outside_area: yes}
        charge: wastewater-by-area
        quantity: rateable_value
        reason: A garage in another company's water area pays on its rateable value alone.
        clause: A.2.3(7)
        stop: yes
      - {when: {fittings_only: yes}, charge: B.2.7-13.wastewater, quantity: garages, reason: Each one is charged by the year., stop: yes}
      - {charge: wastewater-by-area, quantity: rateable_value, reason: The area's rate for each £ of rateable value.}
      - {charge: B.2.7-13.wastewater, quantity: garages, reason: Each one is charged by the year.}
      - when: {rateable_value: at least 50, household: yes}
        use: full-or-abated
        inputs: {rate: B.2.1-1.wastewater, why: The yearly charge for a rateable value of £50 or more}
      - when: {rateable_value: at least 50, household: no}
        use: full-or-abated
        inputs: {rate: unmetered-wastewater-fixed, why: The yearly charge for a rateable value of £50 or more}
  - code: assessed-water
    name: Assessed water
    kind: supply
    description: For premises that cannot be metered.
    clause: A.1.6
    rules:
      - {use: vacant-and-unmetered, inputs: {clause: A.1.7}}
      - {charge: B.5-4, quantity: troughs, reason: Each unmetered trough is charged by the year.}
      - {when: {household: yes}, charge: B.2.1-1.water, reason: The yearly charge for a household.}
      - {when: {household: yes}, charge: water-by-bedrooms, reason: The assessed charge for this household., stop: yes}
      - {use: assessed-use, inputs: {rate: B.2.6-10.water}}
      - {charge: assessed-water-fixed, reason: The yearly charge for this size of pipe.}
  - code: assessed-wastewater
    name: Assessed wastewater
    kind: supply
    description: For premises that cannot be metered.
    clause: A.2.8
    rules:
      - {use: vacant-and-unmetered, inputs: {clause: A.2.12}}
      - {when: {household: yes}, use: full-or-abated, inputs: {rate: B.2.1-1.wastewater, why: The yearly charge for a household}}
      - {when: {household: yes}, charge: wastewater-by-bedrooms, reason: The assessed charge for this household., stop: yes}
      - {when: {calculated_discharge_m3: given}, set: assessed_effluent_m3, value: calculated_discharge_m3, clause: B.2.6}
      - {use: assessed-use, inputs: {rate: B.2.6-10.wastewater}}
      - {use: full-or-abated, inputs: {rate: assessed-wastewater-fixed, why: The yearly charge for this size of pipe}}
  - code: surface-water
    name: Surface water drainage only
    kind: supply
    description: For premises that send nothing but surface water to the sewer.
    clause: A.2.6
    rules:
      - {use: vacant-and-unmetered, inputs: {clause: A.2.12}}
      - {when: {household: yes}, charge: B.1.4-6, reason: Only surface water reaches the sewer.}
      - {when: {household: no}, charge: B.1.4-7, reason: Only surface water reaches the sewer.}
      - {when: {rateable_value: under 50}, waive_all: The rateable value is under £50., clause: A.2.6}
  - code: trade-effluent
    name: Trade effluent
    kind: supply
    description: Wastewater charges are payable as well, on the rest of the water.
    clause: A.3.3
    rules:
      - {use: vacant-and-metered, inputs: {clause: A.2.12}}
      - {when: {discharge_type: not sampled}, set: cod_mg_l, value: table(standard-cod), clause: B.3}
      - {when: {discharge_type: not sampled}, set: solids_mg_l, value: table(standard-solids), clause: B.3}
      - mogden: Trade effluent by volume and strength
        inputs: {reception: reception, primary: primary-treatment, biological: biological-treatment, solids: solids-treatment}
        quantity: volume_m3 * (100 - non_return_percent) / 100
        minimum: effluent-minimum
        reason: The Mogden formula gives the price.
        clause: A.3.3(2)
        note: Non-return here is the trade process's own loss (A.3.3(7)). Give none where the effluent is metered or agreed.
      - when: {ammonia_mg_l: over 0}
        charge: B.3-4.ammonia
        quantity: volume_m3 * (100 - non_return_percent) / 100 * max(ammonia_mg_l / rate(B.3-4.ammonia-threshold) - 1, 0)
        reason: The volume is multiplied by the excess ammonia, as a share of the threshold.
        clause: A.3.3(6)
      - {charge: effluent-fixed, per: supply_point, reason: The band's yearly charge.}
  - code: domestic-sewage
    name: Domestic sewage beside trade effluent
    kind: supply
    description: The part of a mixed discharge that is charged as wastewater, assessed from who and what is on the site. It takes the place of metered wastewater.
    clause: A.3.4
    rules:
      - {use: vacant-and-unmetered, inputs: {clause: A.2.12}}
      - {add: sewage_litres, value: people * rate(B.3.3-7.full-time) + part_time * rate(B.3.3-7.part-time)}
      - {add: sewage_litres, value: drivers * rate(B.3.3-7.driver) + residents * rate(B.3.3-7.resident)}
      - {add: sewage_litres, value: special_hygiene * rate(B.3.3-7.hygiene) + showers * rate(B.3.3-7.shower)}
      - {add: sewage_litres, value: main_meals * rate(B.3.3-7.meal)}
      - {add: sewage_litres, value: auto_flush_cisterns * rate(B.3.3-7.cistern) + economisers * rate(B.3.3-7.economiser)}
      - charge: B.1.2-4.wastewater.0-100
        description: Domestic sewage
        quantity: sewage_litres * working_days / 1000
        reason: The yearly volume is the litres for a working day times the working days.
        clause: B.3.3
      - {use: full-or-abated, inputs: {rate: metered-wastewater-fixed, why: The yearly charge for this size of meter}}

examples:
  - name: A saving of 10,000 litres a day
    clause: C.2.3.1
    service: water-efficiency
    facts: {litres_per_day_saved: 10000}
    net: -500.00
  - name: Six samples for banded billing
    clause: C.2.7.3
    service: effluent-sampling
    facts: {samples: 6}
    net: 834.00
    note: The document gives the multiple, and the total follows from it.
  - name: A year's 24 samples for sampled billing
    clause: C.2.7.3
    service: effluent-sampling
    facts: {samples: 24}
    net: 3336.00
    note: The document gives the multiple, and the total follows from it.
