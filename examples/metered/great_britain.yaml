# Great Britain's pumped storage in 2023, half-hourly. README.md says where to get the file.
#
# Emission factors are those of the National Energy System Operator's Carbon Intensity API. The
# Belgian and Danish links are given the Dutch factor, and the Norwegian link that of hydro.
# Costs of gas, oil, biomass, nuclear, hydro, wind and solar are from Zhang and He
# (arXiv 2606.00502). The other costs and all capacities are assumptions.
currency: GBP
method: {min_cycle_depth: 0.05}   # summer days swing by less than a tenth of the range
scenarios:
  gb_2023:
    metered:
      file: gb_fuelinst_30min_2023.csv
      time: time_utc
      unit: MW
      region: Great Britain
      price: system_price_GBP_MWh
      storage:
        pumped_hydro: {power: PS}
      resources:
        CCGT:    {emission_factor: 0.394, cost: 47, capacity: 28000}
        OCGT:    {emission_factor: 0.651, cost: 80, capacity: 2000}
        COAL:    {emission_factor: 0.937, cost: 90, capacity: 2000}
        OIL:     {emission_factor: 0.935, cost: 138}
        BIOMASS: {emission_factor: 0.12, cost: 59}
        OTHER:   {emission_factor: 0.3, cost: 40}
        NUCLEAR: {emission_factor: 0, cost: 21}
        NPSHYD:  {emission_factor: 0, cost: 21, carrier: Hydro}
        WIND:    {emission_factor: 0, cost: 14}
        SOLAR:   {emission_factor: 0, cost: 10}
        # Imports are scheduled ahead, so they rank just before gas. Exports count as load.
        France:  {column: [INTFR, INTIFA2, INTELEC], emission_factor: 0.053, cost: 40}
        Ireland: {column: [INTIRL, INTEW], emission_factor: 0.458, cost: 40}
        Norway:  {column: INTNSL, emission_factor: 0, cost: 40}
        Benelux: {column: [INTNED, INTNEM], emission_factor: 0.474, cost: 40}
        Denmark: {column: INTVKL, emission_factor: 0.474, cost: 40, blank_is_zero: true}
