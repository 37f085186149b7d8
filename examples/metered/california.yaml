# California's grid batteries in 2021, every 5 minutes. README.md says where to get the files.
#
# Emission factors follow from the operator's own CO2 series. Costs and capacities are assumptions.
currency: USD
scenarios:
  caiso_2021:
    metered:
      file:
        - caiso_2021_5min_supply_MW.csv.gz
        - {file: caiso_2021_5min_co2.csv.gz, prefix: "CO2 "}   # it has the same column names
      time: time_local
      timezone: America/Los_Angeles
      unit: MW
      region: CAISO
      storage:
        battery: {power: Batteries}
      resources:
        Natural gas: {emissions_t_per_hour: CO2 Natural gas, cost: 45, capacity: 27000}
        Imports:     {emissions_t_per_hour: CO2 Imports, cost: 35}
        Coal:        {emissions_t_per_hour: CO2 Coal, cost: 25}
        Nuclear:     {emission_factor: 0, cost: 10}
        Large hydro: {emission_factor: 0, cost: 5}
        Renewables:  {emissions_t_per_hour: [CO2 Biogas, CO2 Biomass, CO2 Geothermal], cost: 0}
      ignore: [Other]   # zero all year
