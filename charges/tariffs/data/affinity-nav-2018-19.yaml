code: affinity-nav
year: 2018-19
title: Affinity Water charges to new appointees 2018/19
kind: new-appointee
wholesaler: affinity
wholesaler_name: Affinity Water Limited
starts: 2018-04-01
ends: 2019-03-31
source: Affinity Water, Charging for New Appointments and Variations 2018/19.
notes:
  - Clauses are the document's paragraphs. It uses the numbers 13, 14, 32 and 49 to 52 twice, so those carry their heading.
  - The document prints no references. These are ours.
  - Prices exclude VAT. That they are all standard-rated is an assumption.

facts:
  - name: band
    label: Kind of customer
    type: choice
    choices:
      household: Household
      0-3: Under 3 Ml a year
      3-50: 3 to 50 Ml (Central and Southeast)
      50+: Over 50 Ml (Central and Southeast)
      0-5: Under 5 Ml (East)
      3-5: 3 to 5 Ml (East)
      5-25: 5 to 25 Ml (East)
      25-50: 25 to 50 Ml (East)
      50-100: 50 to 100 Ml (East)
      100+: Over 100 Ml (East)
  - name: works
    label: Works by the wholesaler
    type: list
    help: From the existing main to the edge of the site. Give these, or their cost, or some of each.
    fields: [work, pipe_size_mm, surface, extent, barrier_pipe]
  - name: nav_works
    label: Works by the appointee
    type: list
    help: What the appointee lays on site. It is valued at the wholesaler's prices, for the income offset.
    fields: [work, pipe_size_mm, surface, extent, barrier_pipe]
  - name: work
    label: Work
    type: choice
    choices:
      main: Laying a main
      air_valve: Air valve
      sluice_valve: Sluice valve
      non_return_valve: Non-return valve
      inline_hydrant: In-line hydrant or wash-out
      end_hydrant: End hydrant or wash-out
      temporary_hydrant: Temporary end hydrant
      hydrant_removal: Removal of a temporary hydrant
      meter: In-line meter
      connection: Connection to the existing main
  - {name: surface, label: Surface, type: choice, choices: {road: Road, footpath: Footpath, verge: Verge}}
  - {name: extent, label: Metres or number, type: number, default: 1, minimum: 0.01}
  - {name: soil_report, label: A soil report shows that the ground is clean, help: "Without one, every main is laid in barrier pipe."}
  - {name: barrier_pipe, label: Barrier pipe despite the soil report, help: For a stretch that the report does not clear.}
  - name: mains_length_m
    label: Length of main to the site
    type: number
    unit: m
    default: 0
    help: The whole length. Leave it blank if every main is listed under the wholesaler's works.
  - {name: listed_main_m, label: Length of the mains listed, type: number, unit: m, source: rules, default: 0}
  - {name: third_party_costs, label: Costs of third parties, type: number, unit: £, default: 0}
  - name: exceptional
    label: The circumstances are exceptional
    help: Bespoke work, uncertain third-party costs or rights, protected land, or unusual traffic management.
  - {name: fittings, label: Water fittings, type: list, fields: [water_fitting, count]}
  - name: water_fitting
    label: Fitting
    type: choice
    choices:
      wc: WC cistern
      house_basin: Wash basin in a house
      other_basin: Wash basin elsewhere
      bath: Bath with taps of 20 mm
      large_bath: Bath with taps over 20 mm
      shower: Shower
      sink: Sink with taps of 15 mm
      large_sink: Sink with taps over 15 mm
      spray_tap: Spray tap
      bidet: Bidet
      domestic_appliance: Domestic appliance
      commercial_appliance: Communal or commercial appliance
      other: Any other outlet but a urinal or softener
  - name: houses
    label: Houses under a common billing agreement
    type: count
    help: Each adds a minimum allowance for appliances. Leave out any with no room for a washing machine or dishwasher.
  - {name: appliance_units, label: Loading units of domestic appliances, type: number, source: rules, default: 0}
  - {name: design_fee, label: The design fee, type: number, unit: £, source: rules, default: 0}

rates:
  - group: Fees
    rows:
      - [application-with-report, Application fee with a pre-development report, 375, {clause: 11}]
      - [application, Application fee, 750, {clause: 11}]
      - [design-50, Design fee for up to 50 properties, 750, {clause: 14 (design fees)}]
      - [design-100, Design fee for 51 to 100 properties, 900, {clause: 14 (design fees)}]
      - [design-200, Design fee for 101 to 200 properties, 1050, {clause: 14 (design fees)}]
      - [design-more, Design fee for each further 100 properties, 150, {clause: 14 (design fees)}]
      - [redesign-minor, Redesign for a minor change, 0.25, {clause: 17, unit: £ of design fee, parameter: yes}]
      - [redesign-major, Redesign for a major change, 0.80, {clause: 17, unit: £ of design fee, parameter: yes}]
      - [administration, Administration fee, 550, {clause: 21}]
      - [administration-length, Administration fee for the length of main, 36, {clause: 21, unit: metre}]
  - group: Laying mains
    clause: 25
    unit: metre
    columns: {road: in a road, footpath: in a footpath, verge: in a verge, barrier: barrier pipe uplift}
    rows:
      - [main-100, Main of 80 to 100 mm, n/a, 295, 200, 95, 15]
      - [main-130, Main of 101 to 130 mm, n/a, 300, 200, 105, 20]
      - [main-190, Main of 131 to 190 mm, n/a, 375, 255, 125, 25]
      - [main-260, Main of 191 to 260 mm, n/a, 445, 300, 185, 30]
      - [main-320, Main of 261 to 320 mm, n/a, 560, 380, 245, 35]
  - group: Accessories
    clause: 26
    columns: {road: in a road, footpath: in a footpath, verge: in a verge}
    rows:
      - [air-valve-190, Air valve on a main of 100 to 190 mm, n/a, 1200, 1010, 850]
      - [air-valve-320, Air valve on a main of 191 to 320 mm, n/a, 2020, 1925, 1885]
      - [sluice-valve-190, Sluice valve on a main of 50 to 190 mm, n/a, 695, 695, 695]
      - [sluice-valve-320, Sluice valve on a main of 191 to 320 mm, n/a, 960, 960, 960]
      - [non-return-valve-130, Non-return valve on a main of 50 to 130 mm, n/a, 720, 720, 720]
      - [non-return-valve-190, Non-return valve on a main of 131 to 190 mm, n/a, 885, 885, 885]
      - [non-return-valve-260, Non-return valve on a main of 191 to 260 mm, n/a, 1400, 1400, 1400]
      - [non-return-valve-320, Non-return valve on a main of 261 to 320 mm, n/a, 2015, 2015, 2015]
      - [inline-hydrant-190, In-line hydrant or wash-out on a main of 50 to 190 mm, n/a, 975, 905, 835]
      - [inline-hydrant-320, In-line hydrant or wash-out on a main of 191 to 320 mm, n/a, 1345, 1315, 1305]
      - [end-hydrant-190, End hydrant or wash-out on a main of 50 to 190 mm, n/a, 855, 785, 715]
      - [end-hydrant-320, End hydrant or wash-out on a main of 191 to 320 mm, n/a, 1030, 990, 985]
      - [temporary-hydrant-190, Temporary end hydrant on a main of 50 to 190 mm, n/a, 425, 425, 425]
      - [temporary-hydrant-320, Temporary end hydrant on a main of 191 to 320 mm, n/a, 665, 665, 665]
      - [hydrant-removal-190, Removal of a temporary hydrant on a main of 50 to 190 mm, n/a, 2280, 1665, 1185]
      - [hydrant-removal-320, Removal of a temporary hydrant on a main of 191 to 320 mm, n/a, 2885, 2230, 1710]
      - [meter-80, In-line meter on a main of 80 mm, n/a, 1595, 1535, 1230]
      - [meter-100, In-line meter on a main of 100 mm, n/a, 1740, 1680, 1340]
      - [meter-150, In-line meter on a main of 150 mm, n/a, 2010, 1935, 1530]
      - [meter-200, In-line meter on a main of 200 mm, n/a, 2310, 2250, 1960]
      - [meter-250, In-line meter on a main of 250 mm, n/a, 2720, 2650, 2325]
  - group: Connections
    clause: 27
    columns: {road: in a road, footpath: in a footpath, verge: in a verge}
    rows:
      - [connection-190, Connection of a main of 50 to 190 mm, n/a, 1430, 1380, 1280]
      - [connection-260, Connection of a main of 191 to 260 mm, n/a, 1845, 1795, 1695]
      - [connection-320, Connection of a main of 261 to 320 mm, n/a, 2210, 2160, 2060]
  - group: Income offset
    parameter: yes
    rows:
      - [at-cost, Sum charged at cost, 1, {clause: 8, unit: £}]
      - [income-offset, Income offset, 0.90, {clause: 32 (income offsets), unit: £ of qualifying works}]
  - group: Infrastructure charges
    rows:
      - [infrastructure, Water infrastructure charge, 375, {clause: 41, unit: connection}]
  - group: Infrastructure charges
    clause: 44
    unit: loading units
    parameter: yes
    rows:
      - [units-wc, WC cistern, 2.0]
      - [units-house-basin, Wash basin in a house, 1.5]
      - [units-other-basin, Wash basin elsewhere, 3.0]
      - [units-bath, Bath with taps of 20 mm, 10.0]
      - [units-large-bath, Bath with taps over 20 mm, 22.0]
      - [units-shower, Shower, 3.0]
      - [units-sink, Sink with taps of 15 mm, 3.0]
      - [units-large-sink, Sink with taps over 15 mm, 5.0]
      - [units-spray-tap, Spray tap, 0.5]
      - [units-bidet, Bidet, 1.5]
      - [units-domestic-appliance, Domestic appliance, 3.0]
      - [units-commercial-appliance, Communal or commercial appliance, 10.0]
      - [units-other, Any other outlet but a urinal or softener, 3.0]
      - [units-appliance-minimum, Least allowance for appliances in each house, 6]
      - [units-standard, Loading units in one standard connection, 24, {clause: 45 and 46}]
  - group: Wholesale fixed charges
    clause: 52 (starting point)
    unit: year
    rows:
      - [household, Household fixed charge, 16.32]
      - [meter-charge-15, Fixed charge for a meter of 12 to 15 mm, 17.40]
      - [meter-charge-20, Fixed charge for a meter of 19 to 21 mm, 26.40]
      - [meter-charge-25, Fixed charge for a meter of 25 mm, 28.44]
      - [meter-charge-30, Fixed charge for a meter of 30 mm, 31.56]
      - [meter-charge-40, Fixed charge for a meter of 38 to 40 mm, 33.48]
      - [meter-charge-50, Fixed charge for a meter of 50 mm, 40.68]
      - [meter-charge-65, Fixed charge for a meter of 65 mm, 73.08]
      - [meter-charge-80, Fixed charge for a meter of 75 to 80 mm, 104.76]
      - [meter-charge-100, Fixed charge for a meter of 100 mm, 104.76]
      - [meter-charge-150, Fixed charge for a meter of 150 mm, 104.76]
      - [meter-charge-200, Fixed charge for a meter of 200 mm, 104.76]
      - [central-50+-fixed, Large user fixed charge in Central (over 50 Ml), 15945.00]
      - [east-100+-fixed, Large user fixed charge in East (over 100 Ml), 29107.48]
      - [east-50-100-fixed, Large user fixed charge in East (50 to 100 Ml), 15877.48]
      - [east-25-50-fixed, Mid user fixed charge in East (25 to 50 Ml), 8412.48]
  - group: Wholesale volumetric charges
    clause: 52 (starting point)
    unit: m³
    rows:
      - [central-household, Water in Central (households), 0.9540]
      - [east-household, Water in East (households), 1.6258]
      - [southeast-household, Water in Southeast (households), 1.7301]
      - [central-0-3, Water in Central (0 to 3 Ml), 0.9650]
      - [central-3-50, Water in Central (3 to 50 Ml), 0.9102]
      - [central-50+, Water in Central (over 50 Ml), 0.5913]
      - [east-0-5, Water in East (0 to 5 Ml), 1.6367]
      - [east-5-25, Water in East (5 to 25 Ml), 1.4583]
      - [east-25-50, Water in East (25 to 50 Ml), 1.1218]
      - [east-50-100, Water in East (50 to 100 Ml), 0.9725]
      - [east-100+, Water in East (over 100 Ml), 0.8402]
      - [southeast-0-3, Water in Southeast (0 to 3 Ml), 1.7408]
      - [southeast-3-50, Water in Southeast (3 to 50 Ml), 1.6407]
      - [southeast-50+, Water in Southeast (over 50 Ml), 1.2212]
  - group: Bulk supply deductions
    parameter: yes
    rows:
      - [on-site-discount, Discount on standard rates for on-site costs, 0.0575, {clause: 51 (on-site costs), unit: share}]
      - [network-assets, Net value of the wholesaler's network assets, 9010000, {clause: 57, unit: £ thousand}]
      - [network-capital, Regulatory capital value of the network, 1010150, {clause: 57, unit: £ thousand}]
      - [wacc, Weighted average cost of capital, 0.037, {clause: 57, unit: share}]

tables:
  - name: design-fee
    description: Design fee
    by: [properties]
    rows: [[up to 50, design-50], [51 to 100, design-100], [over 100, design-200]]
  - name: redesign
    description: Redesign
    by: [change]
    rows: [[minor, redesign-minor], [major, redesign-major]]
  - name: works
    description: Site-specific work
    clause: 25 to 27
    by: [work, pipe_size_mm]
    across: surface
    headings: [road, footpath, verge]
    rows:
      - [main, 80 to 100, main-100/road, main-100/footpath, main-100/verge]
      - [main, 101 to 130, main-130/road, main-130/footpath, main-130/verge]
      - [main, 131 to 190, main-190/road, main-190/footpath, main-190/verge]
      - [main, 191 to 260, main-260/road, main-260/footpath, main-260/verge]
      - [main, 261 to 320, main-320/road, main-320/footpath, main-320/verge]
      - [air_valve, 100 to 190, air-valve-190/road, air-valve-190/footpath, air-valve-190/verge]
      - [air_valve, 191 to 320, air-valve-320/road, air-valve-320/footpath, air-valve-320/verge]
      - [sluice_valve, 50 to 190, sluice-valve-190/road, sluice-valve-190/footpath, sluice-valve-190/verge]
      - [sluice_valve, 191 to 320, sluice-valve-320/road, sluice-valve-320/footpath, sluice-valve-320/verge]
      - [non_return_valve, 50 to 130, non-return-valve-130/road, non-return-valve-130/footpath, non-return-valve-130/verge]
      - [non_return_valve, 131 to 190, non-return-valve-190/road, non-return-valve-190/footpath, non-return-valve-190/verge]
      - [non_return_valve, 191 to 260, non-return-valve-260/road, non-return-valve-260/footpath, non-return-valve-260/verge]
      - [non_return_valve, 261 to 320, non-return-valve-320/road, non-return-valve-320/footpath, non-return-valve-320/verge]
      - [inline_hydrant, 50 to 190, inline-hydrant-190/road, inline-hydrant-190/footpath, inline-hydrant-190/verge]
      - [inline_hydrant, 191 to 320, inline-hydrant-320/road, inline-hydrant-320/footpath, inline-hydrant-320/verge]
      - [end_hydrant, 50 to 190, end-hydrant-190/road, end-hydrant-190/footpath, end-hydrant-190/verge]
      - [end_hydrant, 191 to 320, end-hydrant-320/road, end-hydrant-320/footpath, end-hydrant-320/verge]
      - [temporary_hydrant, 50 to 190, temporary-hydrant-190/road, temporary-hydrant-190/footpath, temporary-hydrant-190/verge]
      - [temporary_hydrant, 191 to 320, temporary-hydrant-320/road, temporary-hydrant-320/footpath, temporary-hydrant-320/verge]
      - [hydrant_removal, 50 to 190, hydrant-removal-190/road, hydrant-removal-190/footpath, hydrant-removal-190/verge]
      - [hydrant_removal, 191 to 320, hydrant-removal-320/road, hydrant-removal-320/footpath, hydrant-removal-320/verge]
      - [meter, 80, meter-80/road, meter-80/footpath, meter-80/verge]
      - [meter, 100, meter-100/road, meter-100/footpath, meter-100/verge]
      - [meter, 150, meter-150/road, meter-150/footpath, meter-150/verge]
      - [meter, 200, meter-200/road, meter-200/footpath, meter-200/verge]
      - [meter, 250, meter-250/road, meter-250/footpath, meter-250/verge]
      - [connection, 50 to 190, connection-190/road, connection-190/footpath, connection-190/verge]
      - [connection, 191 to 260, connection-260/road, connection-260/footpath, connection-260/verge]
      - [connection, 261 to 320, connection-320/road, connection-320/footpath, connection-320/verge]
    otherwise: quote
  - name: barrier-pipe
    description: Barrier pipe uplift
    by: [work, pipe_size_mm]
    rows:
      - [main, 80 to 100, main-100/barrier]
      - [main, 101 to 130, main-130/barrier]
      - [main, 131 to 190, main-190/barrier]
      - [main, 191 to 260, main-260/barrier]
      - [main, 261 to 320, main-320/barrier]
    otherwise: none
  - name: loading-units
    description: Loading units of a fitting
    by: [water_fitting]
    rows:
      - [wc, units-wc]
      - [house_basin, units-house-basin]
      - [other_basin, units-other-basin]
      - [bath, units-bath]
      - [large_bath, units-large-bath]
      - [shower, units-shower]
      - [sink, units-sink]
      - [large_sink, units-large-sink]
      - [spray_tap, units-spray-tap]
      - [bidet, units-bidet]
      - [domestic_appliance, units-domestic-appliance]
      - [commercial_appliance, units-commercial-appliance]
      - [other, units-other]
  - name: meter-charge
    description: Fixed charge for a customer's meter
    by: [band, meter_size_mm]
    rows:
      - [household, any, household]
      - [any, not given, none]
      - [any, 12 to 15, meter-charge-15]
      - [any, 19 to 21, meter-charge-20]
      - [any, 25, meter-charge-25]
      - [any, 30, meter-charge-30]
      - [any, 38 to 40, meter-charge-40]
      - [any, 50, meter-charge-50]
      - [any, 65, meter-charge-65]
      - [any, 75 to 80, meter-charge-80]
      - [any, 100, meter-charge-100]
      - [any, 150, meter-charge-150]
      - [any, 200, meter-charge-200]
    otherwise: none
  - name: user-fixed-charge
    description: Mid and large user fixed charge
    by: [region, band]
    rows:
      - [central, 50+, central-50+-fixed]
      - [east, 100+, east-100+-fixed]
      - [east, 50-100, east-50-100-fixed]
      - [east, 25-50, east-25-50-fixed]
    otherwise: none
  - name: wholesale-rate
    description: Wholesale rate for the customer
    clause: 52 (starting point)
    by: [region, band]
    rows:
      - [central, household, central-household]
      - [east, household, east-household]
      - [southeast, household, southeast-household]
      - [central, 0-3, central-0-3]
      - [central, 3-50, central-3-50]
      - [central, 50+, central-50+]
      - [east, 0-5 or 0-3 or 3-5, east-0-5]
      - [east, 5-25, east-5-25]
      - [east, 25-50, east-25-50]
      - [east, 50-100, east-50-100]
      - [east, 100+, east-100+]
      - [southeast, 0-3, southeast-0-3]
      - [southeast, 3-50, southeast-3-50]
      - [southeast, 50+, southeast-50+]
    otherwise: invalid
    message: A customer's band is not offered in its region
  - name: discount
    description: Discount for on-site costs
    by: [band]
    rows: [[household or 0-3 or 0-5 or 3-5, on-site-discount]]
    otherwise: none
    note: Mid and large users get none, because their rates are already lower.

services:
  - code: nav-connection
    name: Connect a new appointee's site
    kind: bulk-supply
    description: The wholesaler's works and fees, less the income offset. A negative total is paid to the appointee.
    clause: 8
    rules:
      - when: {exceptional: yes}
        quote: In exceptional circumstances the uncertain parts of the work are charged at their actual cost
        clause: 30
      - {each: works, charge: works, quantity: extent, reason: "The price for this work, size of main and surface."}
      - each: works
        unless: {soil_report: yes, barrier_pipe: no}
        charge: barrier-pipe
        quantity: extent
        reason: The ground is not shown to be clean.
        clause: 23
      - charge: at-cost
        quantity: works_cost
        description: Site-specific works
        reason: Mains, accessories and connections up to the edge of the site.
      - each: nav_works
        add: nav_works_cost
        value: extent * table(works)
      - {each: nav_works, unless: {soil_report: yes, barrier_pipe: no}, add: nav_works_cost, value: extent * table(barrier-pipe)}
      - pay: income-offset
        quantity: subtotal + nav_works_cost
        reason: A share of the wholesaler's works, and of what the appointee's own would have cost.
        note: >-
          Connecting mains qualifies, as in the example at paragraph 36. We read the connection charges of paragraph 33
          as those for service pipes. The fees follow this rule so that they stay out of the subtotal.
      - {when: {pre_development_report: yes}, charge: application-with-report}
      - {when: {pre_development_report: no}, charge: application, reason: There is no pre-development report to build on.}
      - {charge: design-fee, reason: The fee for this number of properties.}
      - when: {properties: over 200}
        charge: design-more
        quantity: round_up((properties - 200) / 100)
        reason: Each further 100 properties, or part of 100.
      - {charge: administration, reason: Charged once for each scheme.}
      - {each: works, when: {work: main}, add: listed_main_m, value: extent}
      - {charge: administration-length, quantity: "max(mains_length_m, listed_main_m)", reason: The length of main up to the point of connection.}
      - charge: at-cost
        quantity: third_party_costs
        description: Costs of third parties
        reason: Passed on at cost, with no income offset.
        clause: 32 (income offsets)
  - code: nav-redesign
    name: Redesign a connection
    kind: bulk-supply
    description: >-
      A new site boundary or size of main is a minor change. A new point of connection, level of demand or phasing is a
      major one.
    clause: 16
    rules:
      - set: design_fee
        value: table(design-fee) + rate(design-more) * max(round_up((properties - 200) / 100), 0)
      - {charge: redesign, quantity: design_fee, reason: A share of the design fee for this number of properties.}
  - code: nav-infrastructure
    name: Infrastructure charges
    kind: bulk-supply
    description: >-
      Count the standard connections. For houses under a common billing agreement, and other premises with a supply
      pipe over 25 mm, give their loading units or list their fittings.
    clause: 39
    rules:
      - {each: fittings, when: {water_fitting: not domestic_appliance}, add: loading_units, value: count * table(loading-units)}
      - {each: fittings, when: {water_fitting: domestic_appliance}, add: appliance_units, value: count * table(loading-units)}
      - when: {fittings: given}
        add: loading_units
        value: max(appliance_units, houses * rate(units-appliance-minimum))
        clause: 44
      - {when: {connections: 0, loading_units: 0}, invalid: "Give the connections, the loading units or the fittings."}
      - {charge: infrastructure, quantity: connections, reason: One charge for each standard connection.}
      - charge: infrastructure
        quantity: loading_units / rate(units-standard)
        reason: The loading units, as a multiple of one standard connection's.
        clause: 45 and 46
        note: Paragraph 45 divides by the number of houses to give each one's share. The total is the same.
  - code: nav-bulk-rate
    name: Bulk supply charge
    kind: bulk-supply
    description: The rate for each m³ and the yearly fixed charge, worked out from the appointee's customers.
    clause: 48
    rules:
      - each: customers
        waive: meter-charge
        quantity: count
        reason: The appointee provides its customers' meters, so this is deducted in full.
        clause: 49 (on-site costs)
      - each: customers
        charge: user-fixed-charge
        quantity: count
        reason: Mid and large user fixed charges have no deduction.
        clause: 50 (on-site costs)
      - each: customers
        bulk_rate: Bulk supply for a year
        inputs:
          rate: table(wholesale-rate) * (1 - table(discount))
          volume: volume_m3
          capital_return: on_site_assets * rate(network-capital) / rate(network-assets) * rate(wacc)
          fixed: subtotal
        reason: The customers' wholesale rates weighted by volume, less on-site costs and a return on on-site assets.

examples:
  - name: Income offset
    clause: 36
    service: nav-connection
    facts: {properties: 40, mains_length_m: 10, works_cost: 5000, nav_works_cost: 15000}
    net: -10590.00
  - name: Deduction for the cost of capital
    clause: 57
    service: nav-bulk-rate
    facts:
      on_site_assets: 525000
      customers:
        - {region: central, band: household, count: 1000, volume_m3: 105000}
    figures: {wacc_deduction_per_m3: 0.0207}
  - name: Bulk supply charge
    clause: Appendix A
    service: nav-bulk-rate
    facts:
      on_site_assets: 450000
      customers:
        - {region: central, band: household, count: 2000, volume_m3: 300000}
        - {region: east, band: household, count: 1500, volume_m3: 112500}
        - {region: southeast, band: household, count: 1500, volume_m3: 131250}
        - {region: central, band: 3-50, count: 1, volume_m3: 5000, meter_size_mm: 50}
        - {region: southeast, band: 3-50, count: 1, volume_m3: 5000, meter_size_mm: 50}
        - {region: central, band: 50+, count: 1, volume_m3: 75000, meter_size_mm: 100}
        - {region: east, band: 50-100, count: 1, volume_m3: 75000, meter_size_mm: 100}
    figures: {rate_per_m3: 1.1145, fixed_per_year: 31822.48, wacc_deduction_per_m3: 0.0027}
    note: >-
      The appendix's totals are right, but four cells are misprinted: 266,947.75 for 268,947.75, 0.00 for 15,945.00,
      50,461 for 50.451, and 1,8667 for 1.8667. It gives only the total of households, so their split is ours.
