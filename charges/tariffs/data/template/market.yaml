# The market's components and elements, from which a wholesaler's first year is made. It holds no amounts.
#
# A component becomes a service, with the rules of its elements in the order listed. An element with a label is a tick
# box, and one without is always taken. <word> stands for the component's ref or name, the answer to a question, or what
# an element sets. One that nothing sets is blank, and a blank is left out. A rate with scales in `by` becomes a table.

words: {volume: <returned>, returned: volume_m3}

questions:
  meter_sizes:
    kind: limits
    label: Meter sizes (mm)
    help: The largest size in each row of your charges. A last row is added for anything larger.
    suggested: 15 20 25 40 50 80 100
  pipe_sizes:
    kind: limits
    label: Pipe sizes (mm)
    help: The largest size in each row of your charges. A last row is added for anything larger.
    suggested: 15 20 25 40 50
  site_areas:
    kind: limits
    label: Site areas (m²)
    help: The largest area in each band, such as 125 300 650. A last band is added for anything larger.
  yearly_uses:
    kind: limits
    label: Yearly use (m³)
    help: Where each band after the first starts, such as 5000 50000.
  threshold: {kind: number, label: Rateable value threshold (£), help: Premises at or below it pay nothing on their value.}
  summer_starts: {kind: day, label: Summer starts on, help: Such as 1 May. More seasons can be added to the draft.}
  winter_starts: {kind: day, label: Winter starts on, help: Such as 1 October.}

scales:
  meter-size: {fact: meter_size_mm, limits: meter_sizes}
  pipe-size: {fact: pipe_size_mm, limits: pipe_sizes}
  site-area: {fact: site_area_m2, limits: site_areas}
  band: {fact: band, limits: yearly_uses}
  season: {fact: season, values: [summer, winter]}

elements:
  # Any supply
  vacant-and-unused:
    label: No charge while vacant and using nothing
    rules: [{when: {status: vacant, volume_m3: 0}, free: Vacant premises, stop: yes}]
  vacant:
    label: No charge while vacant
    rules: [{when: {status: vacant}, free: Vacant premises, stop: yes}]
  disconnected:
    label: No charge while temporarily disconnected
    rules: [{when: {status: disconnected}, free: Disconnected premises, stop: yes}]
  supply-point:
    label: A fixed charge for each supply point
    rates: [{ref: <ref>.fixed, description: "<name>, fixed charge", unit: year}]
    rules: [{charge: <ref>.fixed, per: supply_point, reason: Every supply point pays it.}]
  site:
    label: A fixed charge for each site
    rates: [{ref: <ref>.site, description: "<name>, site charge", unit: year}]
    rules: [{charge: <ref>.site, per: site, reason: Each site pays it once.}]
  band-charge:
    label: A fixed charge by band of yearly use
    asks: [yearly_uses]
    rates: [{ref: <ref>.band, description: "<name>, band charge", unit: year, by: [band]}]
    rules: [{charge: <ref>.band, reason: The fixed charge for its band.}]

  # Metered supplies
  meter-size:
    label: A fixed charge for each meter, by its size
    asks: [meter_sizes]
    rates: [{ref: <ref>.meter, description: "<name>, meter charge", unit: year, by: [meter-size]}]
    rules: [{charge: <ref>.meter, per: meter, reason: The fixed charge for a meter of this size.}]
  maximum-demand:
    label: Maximum daily demand
    rates: [{ref: <ref>.demand, description: "<name>, maximum daily demand", unit: m³ a day for a year}]
    rules:
      - when: {maximum_daily_demand_m3: over 0}
        charge: <ref>.demand
        quantity: maximum_daily_demand_m3
        reason: The yearly charge on its maximum daily demand.
  reserved-capacity:
    label: Reserved capacity, with a usage rate and a premium
    rates:
      - {ref: <ref>.capacity, description: "<name>, reserved capacity", unit: m³ a day for a year}
      - {ref: <ref>.usage, description: "<name>, use within the reserved capacity", unit: m³}
      - {ref: <ref>.premium, description: "<name>, use beyond the reserved capacity", unit: m³}
      - {ref: <ref>.tolerance, description: "<name>, tolerance before the premium", unit: "%", parameter: yes}
    sets: {reserved: reserved_capacity_m3 * days_in_year * (1 + rate(<ref>.tolerance) / 100)}
    rules:
      - when: {reserved_capacity_m3: over 0}
        charge: <ref>.capacity
        quantity: reserved_capacity_m3
        reason: The yearly charge on the capacity that is reserved.
      - when: {reserved_capacity_m3: over 0}
        charge: <ref>.usage
        quantity: volume_m3
        up_to: <reserved>
        reason: Use within the reserved capacity and its tolerance.
      - when: {reserved_capacity_m3: over 0}
        charge: <ref>.premium
        quantity: volume_m3
        above: <reserved>
        reason: Use beyond the reserved capacity and its tolerance.
        stop: yes
  volume:
    rates: [{ref: <ref>.volume, description: "<name>, volume", unit: m³, by: [<band>, <season>]}]
    rules: [{charge: <ref>.volume, quantity: <volume>, reason: The volume at its rate.}]
  bands:
    label: A volume rate for each band of yearly use
    asks: [yearly_uses]
    sets: {band: band}
  seasons:
    label: A volume rate for each season
    asks: [summer_starts, winter_starts]
    sets: {season: season}
    seasons:
      - {value: summer, label: Summer, starts: <summer_starts>}
      - {value: winter, label: Winter, starts: <winter_starts>}
  blocks:
    label: Two blocks of volume, scaled by the days charged
    replaces: volume
    rates:
      - {ref: <ref>.first, description: "<name>, first block", unit: m³, by: [<band>, <season>]}
      - {ref: <ref>.first-limit, description: "<name>, where the first block ends", unit: m³ a year, parameter: yes}
      - {ref: <ref>.second, description: "<name>, second block", unit: m³, by: [<band>, <season>]}
    rules:
      - {charge: <ref>.first, quantity: <volume>, up_to: rate(<ref>.first-limit), over: <over>, reason: The first block.}
      - charge: <ref>.second
        quantity: <volume>
        above: rate(<ref>.first-limit)
        up_to: <second_limit>
        over: <over>
        reason: The second block.
  third-block:
    label: A third block
    needs: blocks
    sets: {second_limit: rate(<ref>.second-limit)}
    rates:
      - {ref: <ref>.second-limit, description: "<name>, where the second block ends", unit: m³ a year, parameter: yes}
      - {ref: <ref>.third, description: "<name>, third block", unit: m³, by: [<band>, <season>]}
    rules: [{charge: <ref>.third, quantity: <volume>, above: <second_limit>, over: <over>, reason: The third block.}]
  blocks-add-up:
    label: The blocks add up over the year instead
    needs: blocks
    sets: {over: year}
  drained-volume:
    label: A rate for each m³ that is returned to the sewer
    rates: [{ref: <ref>.volume, description: "<name>, volume", unit: m³}]
    rules: [{charge: <ref>.volume, quantity: volume_m3, reason: The volume at its rate.}]
  less-non-return:
    label: A share can be agreed not to return to the sewer
    sets: {returned: volume_m3 * (100 - non_return_percent) / 100}
  less-effluent:
    label: Trade effluent is taken off the volume
    sets: {volume: "max(<returned> - effluent_m3, 0)"}

  # Assessed, unmeasured and drainage
  assessed-volume:
    label: A rate for the assessed yearly volume
    rates: [{ref: <ref>.volume, description: "<name>, assessed volume", unit: m³}]
    rules: [{charge: <ref>.volume, quantity: assessed_m3, reason: The yearly volume that was assessed.}]
  assessed-meter-size:
    label: A fixed charge by the size of meter that it would have
    asks: [meter_sizes]
    rates: [{ref: <ref>.meter, description: "<name>, charge by meter size", unit: year, by: [meter-size]}]
    rules: [{charge: <ref>.meter, per: supply_point, reason: The fixed charge for this size of meter.}]
  pipe-size:
    label: A fixed charge by pipe size
    asks: [pipe_sizes]
    rates: [{ref: <ref>.pipe, description: "<name>, charge by pipe size", unit: year, by: [pipe-size]}]
    rules: [{charge: <ref>.pipe, reason: The fixed charge for this size of pipe.}]
  troughs:
    label: A charge for each trough
    rates: [{ref: <ref>.trough, description: "<name>, each trough", unit: year}]
    rules: [{charge: <ref>.trough, quantity: troughs, reason: Each trough pays it.}]
  rateable-value:
    label: A rate for each £ of rateable value
    rates: [{ref: <ref>.value, description: "<name>, on rateable value", unit: £ of rateable value}]
    rules:
      - when: {rateable_value: <over_threshold>}
        charge: <ref>.value
        quantity: rateable_value
        minimum: <minimum>
        maximum: <maximum>
        reason: The rate for each £ of rateable value.
  value-threshold:
    label: Only above a threshold
    needs: rateable-value
    asks: [threshold]
    sets: {over_threshold: over <threshold>}
    rules: [{when: {rateable_value: up to <threshold>}, free: Rateable value within the threshold}]
  value-minimum:
    label: With a minimum
    needs: rateable-value
    sets: {minimum: <ref>.minimum}
    rates: [{ref: <ref>.minimum, description: "<name>, minimum on rateable value", unit: year}]
  value-maximum:
    label: With a maximum
    needs: rateable-value
    sets: {maximum: <ref>.maximum}
    rates: [{ref: <ref>.maximum, description: "<name>, maximum on rateable value", unit: year}]
  site-area:
    label: A fixed charge by band of site area
    asks: [site_areas]
    rates: [{ref: <ref>.area, description: "<name>, by site area", unit: year, by: [site-area]}]
    rules: [{when: {community_concession: <concession>}, charge: <ref>.area, reason: The charge for a site of this area.}]
  concession:
    label: A community concession in its place
    needs: site-area
    sets: {concession: no}
    rates: [{ref: <ref>.concession, description: "<name>, community concession", unit: year}]
    rules: [{when: {community_concession: yes}, charge: <ref>.concession}]

  # Trade effluent
  mogden:
    rates:
      - {ref: <ref>.reception, description: "<name>, reception (R)", unit: m³}
      - {ref: <ref>.primary, description: "<name>, primary treatment (V)", unit: m³}
      - {ref: <ref>.biological, description: "<name>, biological treatment (B)", unit: kg}
      - {ref: <ref>.solids, description: "<name>, solids (S)", unit: kg}
    rules:
      - mogden: <name>, by volume and strength
        inputs:
          reception: <ref>.reception
          primary: <ref>.primary
          biological: <ref>.biological
          solids: <ref>.solids
          ammonia: <ammonia>
        minimum: <minimum>
        reason: The Mogden formula gives the price.
  mogden-minimum:
    label: A minimum for the Mogden charge
    sets: {minimum: <ref>.minimum}
    rates: [{ref: <ref>.minimum, description: "<name>, minimum charge", unit: year}]
  ammonia:
    label: Ammonia, above a threshold
    rates:
      - {ref: <ref>.ammonia, description: "<name>, ammonia (A)", unit: kg}
      - {ref: <ref>.ammonia-threshold, description: "<name>, ammonia that is not charged", unit: mg/l, parameter: yes}
    sets: {ammonia: <ref>.ammonia}
    rules: [{set: ammonia_mg_l, value: "max(ammonia_mg_l - rate(<ref>.ammonia-threshold), 0)"}]
  effluent-capacity:
    label: Capacity charges on the consented volume and loads
    facts:
      - {name: consented_m3, label: Consented volume, type: number, source: supply_point, unit: m³ a day}
      - {name: consented_cod_kg, label: Consented oxygen demand, type: number, source: supply_point, unit: kg a day}
      - {name: consented_solids_kg, label: Consented solids, type: number, source: supply_point, unit: kg a day}
    rates:
      - {ref: <ref>.volume-capacity, description: "<name>, capacity for volume", unit: m³ a day for a year}
      - {ref: <ref>.biological-capacity, description: "<name>, capacity for oxygen demand", unit: kg a day for a year}
      - {ref: <ref>.solids-capacity, description: "<name>, capacity for solids", unit: kg a day for a year}
    rules:
      - {charge: <ref>.volume-capacity, quantity: consented_m3, reason: The yearly charge on the consented volume.}
      - {charge: <ref>.biological-capacity, quantity: consented_cod_kg, reason: The yearly charge on the consented load.}
      - {charge: <ref>.solids-capacity, quantity: consented_solids_kg, reason: The yearly charge on the consented load.}

  # Work on request
  protected:
    rules:
      - when: {protected_premises: yes}
        refuse: Premises protected by Schedule 4A of the Water Industry Act 1991 cannot be disconnected for non-payment
  aborted:
    rules: [{when: {aborted: yes}, free: Aborted visit, stop: yes}]
  abortive:
    label: A charge for an aborted visit
    replaces: aborted
    rates: [{ref: <ref>.abortive, description: "<name>, aborted visit"}]
    rules: [{when: {aborted: yes}, charge: <ref>.abortive, stop: yes}]
  cancelled:
    rules: [{when: {cancelled_after_survey: yes}, free: Cancelled request, stop: yes}]
  survey:
    label: A charge for a separate survey
    replaces: cancelled
    rates: [{ref: <ref>.survey, description: "<name>, survey"}]
    rules:
      - {when: {cancelled_after_survey: yes}, charge: <ref>.survey, stop: yes}
      - {when: {separate_survey: yes}, charge: <ref>.survey}
  impractical:
    rules: [{when: {finding: impractical}, free: No meter was installed, stop: yes}]
  price:
    rates: [{ref: <ref>.price, description: <name>, by: [<size>]}]
    rules: [{charge: <ref>.price, reason: The price for this work.}]
  price-by-size:
    label: The price depends on the meter's size
    asks: [meter_sizes]
    sets: {size: meter-size}
  out-of-hours:
    label: A surcharge out of hours
    rates: [{ref: <ref>.out-of-hours, description: "<name>, out of hours surcharge"}]
    rules: [{when: {out_of_hours: yes}, charge: <ref>.out-of-hours}]
  waived-if-faulty:
    label: Waived if the meter is faulty
    rules: [{when: {finding: faulty}, waive_all: The meter was faulty.}]
  waived-if-wrong:
    label: Waived if the registered data is wrong
    rules: [{when: {finding: data_wrong}, waive_all: The registered data was wrong.}]
  free:
    rules: [{free: <name>, reason: The schedule has no charge for this.}]
  fee:
    label: A fee
    replaces: free
    rates: [{ref: <ref>.fee, description: <name>}]
    rules: [{charge: <ref>.fee, reason: The fee for this request.}]
  contribution:
    rates: [{ref: <ref>.contribution, description: Contribution towards a meter, by: [<size>]}]
    rules: [{pay: <ref>.contribution, reason: The wholesaler contributes where a meter was found impractical.}]

  # What an H1 can be claimed for. The limits of each are then entered with the year's terms.
  customers-leak: {label: Allowed for a customer's leak, allowances: [{cause: leak, whose: customer}]}
  wholesalers-leak: {label: Allowed for the wholesaler's leak, allowances: [{cause: leak, whose: wholesaler}]}
  fire-fighting: {label: Allowed for fire fighting, allowances: [{cause: fire_fighting}]}
  meter-fault: {label: Allowed for a meter fault, allowances: [{cause: meter_fault}]}
  non-return:
    label: Allowed for water that does not return to the sewer
    needs_elsewhere: {MS: less-non-return}
    allowances: [{cause: non_return}]

# Elements that several components list.
lists:
  metered-fixed: [disconnected, vacant-and-unused, meter-size, supply-point, site, band-charge]
  volumes: [volume, bands, seasons, blocks, third-block, blocks-add-up]
  unmetered-fixed: [disconnected, vacant, supply-point, site]
  assessed: [band-charge, assessed-meter-size, pipe-size, assessed-volume]
  values: [rateable-value, value-threshold, value-minimum, value-maximum]
  visit: [aborted, abortive, cancelled, survey]
  job: [price, out-of-hours]
  meter-job: [price, price-by-size, out-of-hours]
  decision: [aborted, free, fee]

sections:
  - name: Water
    components:
      - ref: MPW
        service: {code: metered-water, name: Metered water, kind: supply}
        help: A rate for each m³.
        elements: [metered-fixed, maximum-demand, reserved-capacity, volumes]
      - ref: MNPW
        service: {code: metered-non-potable, name: Metered non-potable water, kind: supply}
        help: A rate for each m³.
        elements: [metered-fixed, maximum-demand, reserved-capacity, volumes]
      - ref: AW
        service: {code: assessed-water, name: Assessed water, kind: supply}
        elements: [unmetered-fixed, assessed]
      - ref: UW
        service: {code: unmeasured-water, name: Unmeasured water, kind: supply}
        elements: [unmetered-fixed, pipe-size, troughs, values]
  - name: Sewerage and drainage
    components:
      - ref: MS
        service: {code: metered-wastewater, name: Metered sewerage, kind: supply}
        help: A rate for each m³ that is returned to the sewer.
        elements: [metered-fixed, volumes, less-non-return, less-effluent]
      - ref: AS
        service: {code: assessed-wastewater, name: Assessed sewerage, kind: supply}
        elements: [unmetered-fixed, assessed]
      - ref: US
        service: {code: unmeasured-wastewater, name: Unmeasured sewerage, kind: supply}
        elements: [unmetered-fixed, pipe-size, values]
      - ref: SW
        service: {code: surface-water, name: Surface water drainage, kind: supply}
        elements: [unmetered-fixed, site-area, concession, values]
      - ref: MSW
        service: {code: metered-surface-water, name: Surface water drainage by meter, kind: supply}
        elements: [metered-fixed, drained-volume]
      - ref: HD
        service: {code: highway-drainage, name: Highway drainage, kind: supply}
        elements: [unmetered-fixed, site-area, concession, values]
      - ref: MHD
        service: {code: metered-highway-drainage, name: Highway drainage by meter, kind: supply}
        elements: [metered-fixed, drained-volume]
      - ref: TE
        service: {code: trade-effluent, name: Trade effluent, kind: supply}
        help: The Mogden formula, on its volume and strength.
        elements: [disconnected, vacant-and-unused, supply-point, band-charge, ammonia, mogden, mogden-minimum, effluent-capacity]
  - name: Metering work
    components:
      - ref: B1
        service:
          code: B1
          name: Install a meter
          process: B1
          choices: {finding: [installed, impractical]}
          defaults: {finding: installed}
        help: A price for the job.
        elements: [visit, impractical, meter-job]
      - ref: B3
        service: {code: B3, name: Test a meter's accuracy, process: B3, choices: {finding: [accurate, faulty]}}
        help: A price for the job.
        elements: [visit, meter-job, waived-if-faulty]
      - ref: B5
        service:
          {code: B5, name: Repair or replace a meter, process: B5, choices: {finding: [working, faulty, customer_damage]}}
        help: A price for the job.
        elements: [visit, meter-job, waived-if-faulty]
      - ref: B7
        service: {code: B7, name: "Change a meter's size, model or place", process: B7}
        help: A price for the job.
        elements: [visit, meter-job]
      - ref: B10
        service: {code: B10, name: Change a meter at the wholesaler's wish, process: B10, wholesaler_only: yes}
        help: It is free.
        elements: [aborted, abortive, free]
      - ref: C1
        service:
          {code: C1, name: Verify meter or supply details, process: C1, choices: {finding: [data_correct, data_wrong]}}
        help: A price for the job.
        elements: [aborted, abortive, job, waived-if-wrong]
  - name: Disconnection and reconnection
    components:
      - ref: I1
        service: {code: I1, name: Disconnect for non-payment, process: I1}
        help: A price for the job.
        elements: [protected, visit, job]
      - ref: I5
        service: {code: I5, name: Disconnect at the customer's request, process: I5}
        help: A price for the job.
        elements: [visit, job]
      - ref: I7
        service: {code: I7, name: Use powers of entry, process: I7}
        help: A price for the job.
        elements: [aborted, abortive, job]
      - ref: I8
        service: {code: I8, name: Reconnect after non-payment, process: I8}
        help: A price for the job.
        elements: [aborted, abortive, job]
      - ref: I10
        service: {code: I10, name: Reconnect after a breach is put right, process: I10}
        help: A price for the job.
        elements: [aborted, abortive, job]
      - ref: I11
        service: {code: I11, name: Reconnect at the customer's request, process: I11}
        help: A price for the job.
        elements: [aborted, abortive, job]
  - name: Applications and reviews
    components:
      - ref: G2
        service: {code: G2, name: Apply for a trade effluent consent, process: G2}
        help: Free, unless it has a fee.
        elements: [decision]
      - ref: H1
        service: {code: H1, name: Apply for an allowance, process: H1, choices: {finding: [upheld, not_upheld]}}
        help: >-
          Free, unless it has a fee. If any cause is ticked, no other earns an allowance, and its limits go under the
          draft's Terms.
        elements: [decision, customers-leak, wholesalers-leak, fire-fighting, meter-fault, non-return]
      - ref: H2
        service: {code: H2, name: Ask for a contribution towards a meter, process: H2}
        help: A payment to the retailer.
        elements: [aborted, contribution, price-by-size]
      - ref: H3
        service:
          {code: H3, name: Review unmeasured or assessed charges, process: H3, choices: {finding: [upheld, not_upheld]}}
        help: Free, unless it has a fee.
        elements: [decision]
      - ref: H4
        service: {code: H4, name: Give notice of a change of tariff, process: H4, wholesaler_only: yes}
        help: It is free.
        elements: [aborted, free]
      - ref: H5
        service: {code: H5, name: Apply for a change of tariff, process: H5, choices: {finding: [upheld, not_upheld]}}
        help: Free, unless it has a fee.
        elements: [decision]
