# Exports that `cyclewise init` knows. The first entry that fits a file is taken.
# exports.py describes the keys. All patterns are regular expressions that ignore case.

- name: ENTSO-E generation, a row for each type
  headers: ['MTU.*', Production Type, 'Generation \(MW\)']
  layout: {names_from: Production Type, values_from: Generation (MW), date_order: day_first, decimal: "."}
  currency: EUR
  storage: {battery: {power: Energy storage}}

- name: ENTSO-E file library
  headers: [ResolutionCode, ProductionType, 'ActualGenerationOutput\[MW\]']
  layout: {timezone: UTC, names_from: ProductionType, values_from: ["ActualGenerationOutput[MW]", "ActualConsumption[MW]"]}
  currency: EUR

- name: ENTSO-E file library, without units
  headers: [ResolutionCode, ProductionType, ActualGenerationOutput, ActualConsumption]
  layout: {timezone: UTC, names_from: ProductionType, values_from: [ActualGenerationOutput, ActualConsumption], unit: MW}
  currency: EUR

- name: ENTSO-E generation
  headers: ['.*Actual Aggregated.*']
  layout: {unit: MW, date_order: day_first, decimal: "."}
  currency: EUR

- name: ENTSO-E prices
  headers: ['MTU.*', 'Day-ahead Price.*']
  layout: {date_order: day_first, decimal: "."}
  currency: EUR
  ignore: intraday

- name: Elexon generation by fuel type
  headers: ['Start ?Time', 'Fuel ?Type', Generation]
  layout: {time: StartTime, names_from: FuelType, values_from: Generation, unit: MW}
  local_zone: Europe/London
  currency: GBP
  check: Elexon does not meter solar, small wind or most batteries.

- name: Elexon generation, a column for each fuel
  headers: [CCGT, NPSHYD, PS]
  layout: {unit: MW}
  local_zone: Europe/London
  currency: GBP

- name: Elexon system prices
  headers: ['Start ?Time', 'System ?Sell ?Price']
  layout: {time: StartTime}
  currency: GBP
  price: system ?sell ?price
  ignore: .

- name: NESO historic generation mix
  headers: [DATETIME, GAS, STORAGE, CARBON_INTENSITY]
  layout: {timezone: UTC, unit: MW}
  local_zone: Europe/London
  currency: GBP
  storage: {pumped_hydro: {discharge: ^STORAGE$}}
  signal: {column: ^CARBON_INTENSITY$, unit: g/kWh, kind: average}
  ignore: ^(GENERATION|LOW_CARBON|ZERO_CARBON|RENEWABLE|FOSSIL)$|_perc$
  other_half: NESO's historic demand data, which has PUMP_STORAGE_PUMPING

- name: NESO historic demand data
  headers: [SETTLEMENT_DATE, SETTLEMENT_PERIOD, PUMP_STORAGE_PUMPING]
  layout: {time: [SETTLEMENT_DATE, SETTLEMENT_PERIOD], timezone: Europe/London, unit: MW, date_order: day_first}
  currency: GBP
  storage: {pumped_hydro: {charge: PUMP_STORAGE_PUMPING}}
  ignore: .
  other_half: NESO's historic generation mix

- name: NESO carbon intensity
  headers: ['Datetime \(UTC\)', 'Actual Carbon Intensity.*']
  local_zone: Europe/London
  currency: GBP
  signal: {column: ^Actual, unit: g/kWh, kind: average}
  ignore: .

- name: NESO carbon intensity, from the API
  headers: [from, to, intensity.actual]
  local_zone: Europe/London
  currency: GBP
  signal: {column: actual, unit: g/kWh, kind: average}
  ignore: .

- name: Octopus Energy unit rates
  headers: [valid_from, value_inc_vat]
  layout: {time: valid_from}
  local_zone: Europe/London
  currency: GBP
  price: value_inc_vat
  price_keys: {price_per: kWh, price_in_cents: true}
  ignore: .

- name: SMARD consumption
  headers: ['Datum( von)?', '(Netzlast|Gesamt \(Netzlast\)|Residuallast) ?\[.*']
  layout: &smard_german {timezone: Europe/Berlin, date_order: day_first, decimal: ","}
  currency: EUR
  prefix: "consumption: "
  storage: {pumped_hydro: {charge: ^Pumpspeicher}}
  ignore: .
  other_half: SMARD's Realisierte Erzeugung

- name: SMARD prices
  headers: ['Datum( von)?', '.*\[€/MWh\].*aufl.*']
  layout: *smard_german
  currency: EUR

- name: SMARD generation
  headers: ['Datum( von)?', '.*\[MWh\].*aufl.*|Sonstige Konventionelle ?\[.*']
  layout: *smard_german
  currency: EUR
  storage: {pumped_hydro: {discharge: ^Pumpspeicher}}
  other_half: SMARD's Realisierter Stromverbrauch

- name: SMARD consumption, in English
  headers: ['(Start )?date', '(grid load|Total \(grid load\)|Residual load) \[MWh\].*']
  layout: &smard_english {timezone: Europe/Berlin, decimal: "."}
  currency: EUR
  prefix: "consumption: "
  storage: {pumped_hydro: {charge: ^Hydro pumped storage}}
  ignore: .
  other_half: SMARD's Actual generation

- name: SMARD prices, in English
  headers: ['(Start )?date', '.*\[€/MWh\].*resolutions?']
  layout: *smard_english
  currency: EUR

- name: SMARD generation, in English
  headers: ['(Start )?date', '.*\[MWh\].*resolutions?']
  layout: *smard_english
  currency: EUR
  storage: {pumped_hydro: {discharge: ^Hydro pumped storage}}
  other_half: SMARD's Actual consumption

- name: RTE éCO2mix
  headers: ['P.rim.tre|R.gion|libelle_region', Nature, 'Consommation.*', 'Nucl.aire.*']
  layout: {timezone: Europe/Paris, skipped_times: drop, unit: MW}
  currency: EUR
  storage:
    battery: {charge: ^Stockage.batterie, discharge: ^D.stockage.batterie}
    pumped_hydro: {charge: ^Pompage, discharge: STEP.turbinage}
  signal: {column: '^Taux.(de.)?Co2', unit: g/kWh, kind: average}
  ignore: ^Ech\W+comm|^ech_comm|^Flux|^Code|^TC[OH]

- name: Energy-Charts
  headers: ['Dat(e|um) \((GMT|UTC|MEZ|MESZ).*', '.*(pumped storage|Pumpspeicher|Cross border|Renewable|Erneuerbar|Residual).*']
  layout: {unit: MW, decimal: "."}
  currency: EUR
  storage:
    pumped_hydro: {charge: pumped storage consumption|Pumpspeicher Verbrauch, discharge: pumped storage$|^Pumpspeicher$}
  ignore: CO2|Intraday

- name: EIA-930 balance
  headers: [Balancing Authority, UTC Time at End of Hour]
  layout: {time: UTC Time at End of Hour, time_marks: end, timezone: UTC, date_order: month_first, decimal: ".", unit: MW}
  currency: USD
  local_zone_by_area: &balancing_authorities
    America/Los_Angeles: [CISO, BANC, BPAT, IID, LDWP, NEVP, PACW, PGE, PSEI]
    America/Phoenix: [AZPS, SRP, TEPC, WALC]
    America/Denver: [EPE, IPCO, PACE, PNM, PSCO, WACM]
    America/Chicago: [ERCO, MISO, SOCO, SWPP, TVA]
    America/New_York: [CPLE, DUK, FPC, FPL, ISNE, NYIS, PJM, SCEG, TEC]
  superseded_by: " (Adjusted)"
  storage:
    battery: {power: 'from Battery Storage(?! \(Imp)'}
    pumped_hydro: {power: 'from (Hydroelectric )?Pumped Storage(?! \(Imp)'}
    storage: {power: 'from (Other|Unknown) Energy Storage(?! \(Imp)'}
  exported: ^Total Interchange(?!.*Imputed)
  ignore: Imputed|^Net Generation \(MW\)( \(Adjusted\))?$|DIBA

- name: EIA-930 by fuel type, from the API
  headers: [period, respondent, fueltype, type-name, value]
  layout: {time: period, time_marks: end, timezone: UTC, names_from: type-name, values_from: value, unit: MWh}
  currency: USD
  local_zone_by_area: *balancing_authorities

- name: CAISO supply trend
  headers: ['Supply.*\d{4}.*', '0?0:05']
  layout: &caiso {timezone: America/Los_Angeles, skipped_times: drop, date_order: month_first, unit: MW}
  currency: USD

- name: CAISO fuel source
  headers: ['Time(_local)?', Natural gas, Large hydro, Batteries, Imports]
  layout: *caiso
  currency: USD

- name: ERCOT fuel mix report
  headers: [Date, Fuel, Settlement Type, Total]
  layout: {names_from: Fuel, time_marks: end, timezone: America/Chicago, skipped_times: drop, date_order: month_first, unit: MWh}
  currency: USD
  storage: {battery: {charge: ^WSL$, discharge: ^(Other|Power Storage|ESR)$}}
  check: ERCOT reports the output of batteries under Other, with a little else.

- name: ERCOT report
  headers: ['Repeated ?Hour ?Flag|DST ?Flag']
  layout: {timezone: America/Chicago, date_order: month_first}
  units: [MW]
  currency: USD

- name: gridstatus
  headers: ['Interval[ _]Start.*', 'Interval[ _]End.*']
  units: [MW]
  currency: USD
  storage: {battery: {power: power.storage}}

- name: OpenNEM
  headers: [date, '.* - +(MW|GWh)', '.*(AUD|Rooftop|Battery \().*']
  layout: {timezone: Australia/Brisbane}
  currency: AUD
  ignore: Emissions Vol|Market Value|Temperature|Curtailment

- name: Electricity Maps
  headers: ['Datetime \(UTC\)', 'Zone ?Id']
  signal: {column: intensity.*direct, kind: average}
  ignore: .

- name: Electricity Maps, from the API
  headers: [carbonIntensity, datetime]
  layout: {time: datetime}
  signal: {column: carbonIntensity, unit: g/kWh, kind: average}
  ignore: .

- name: WattTime's average rate
  headers: [point_time, value, co2_aoer]
  signal: {column: ^value$, unit: lb/MWh, kind: average}
  ignore: .

- name: WattTime
  headers: [point_time, value]
  layout: {timezone: UTC}
  signal: {column: ^value$, unit: lb/MWh, kind: marginal}
  ignore: .
  check: The file does not say which signal it is. For co2_aoer, set kind to average.

- name: WattTime, as a monthly file
  headers: [timestamp, MOER]
  layout: {timezone: UTC}
  signal: {column: ^MOER$, unit: lb/MWh, kind: marginal}
  ignore: .

- name: Tesla app
  headers: ['.*Powerwall \(.?Wh?\)']
  is_site: true
  storage: {battery: {power: ^Powerwall, level: '\(%\)'}}

- name: Tesla, from the API
  headers: [timestamp, solar_power, battery_power, grid_services_power]
  layout: {unit: W}
  is_site: true

- name: Enphase
  headers: ['Energy Produced \(.?Wh\)', 'Stored in batteries \(.?Wh\)']
  is_site: true

- name: Fronius Solar.web
  headers: [Datum und Uhrzeit, Energie in Batterie gespeichert]
  layout: {unit: Wh}
  currency: EUR
  is_site: true
  storage: {battery: {charge: ^Energie in Batterie, discharge: ^Energie aus Batterie}}
  ignore: Wattpilot

- name: SENEC
  headers: [Uhrzeit, 'Netzbezug \[kW\]', 'Akku-?beladung \[kW\]']
  currency: EUR
  is_site: true

- name: sonnen
  headers: [Production_W, Consumption_W, GridFeedIn_W, Pac_total_W]
  is_site: true
  storage: {battery: {power: ^Pac_total}}

- name: Home Assistant history
  headers: [entity_id, state, last_changed]
  layout: {time: last_changed, timezone: UTC, names_from: entity_id, values_from: state, hold: true, decimal: "."}
  units: [kW, W]
  is_site: true

- name: GenX charging
  file: charge
  headers: &genx [Resource, Zone, AnnualSum]
  layout: &genx_layout {time: Resource, step_length: 1 hour, unit: MW}
  prefix: "charge: "
  storage_is: charge
  ignore: .
  other_half: GenX's power.csv

- name: GenX output
  file: power
  headers: *genx
  layout: *genx_layout
  currency: USD
  storage_is: discharge
  other_half: GenX's charge.csv
  check: Every step counts once. After time domain reduction, use the files in Full_TimeSeries.

- name: oemof flows
  headers: ['\(\(.*\), .flow.\)']
  units: [MW]
  storage: {storage: {charge: ", '[^']*(stor|batt)[^']*'\\), .flow", discharge: "^\\(\\('[^']*(stor|batt).*flow"}}
