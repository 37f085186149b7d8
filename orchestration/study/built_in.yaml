# The four UK scenarios of Zhang and He (arXiv 2606.00502), for a full hourly year.
# Fleets, costs and limits follow theirs. The weather and the demand are synthetic.
currency: GBP

scenarios:
  uk_min_cost_2023: {network: "builtin:uk_2023", objective: cost}
  uk_min_emission_2023: {network: "builtin:uk_2023", objective: emissions}
  uk_min_cost_2030: {network: "builtin:uk_2030", objective: cost}
  uk_min_emission_2030: {network: "builtin:uk_2030", objective: emissions}

storage:
  battery: {carriers: [Battery], empty_every: 1 day}
  ldes: {carriers: [ES], end_empty: true}

method:
  headroom: available  # the paper's figures use efficiency_derated
  fallback: CCGT

appraisals:
  next_battery:  # where should one more battery go in 2030, and how large?
    scenarios: [uk_min_cost_2030]
    add: {technology: battery, power_mw: [100, 500, 2000], hours: [2, 4], efficiency: 0.9, at: all}
    co2_value: 100  # GBP per tonne: a round figure, assumed
    capital: {exchange_rates: {USD: 0.79}}

sweeps:
  duration:  # how long LDES may hold its energy
    scenario: uk_min_emission_2023
    grid:
      ldes.empty_every:
        [1 day, 2 days, 3 days, 4 days, 5 days, 7 days, 14 days, 30 days, 61 days, 92 days,
         183 days, 365 days]
  efficiency:
    scenario: uk_min_emission_2023
    grid:
      battery.efficiency: [0.75, 0.8, 0.85, 0.9, 0.95]
      ldes.efficiency: [0.5, 0.6, 0.7, 0.8]
  ensemble: &ensemble
    scenario: uk_min_emission_2023
    samples: 1000
    seed: 1
    draw:
      battery.efficiency: {triangular: [0.75, 0.9, 0.95]}
      battery.power_scale: {triangular: [0.5, 1, 2]}
      battery.hours_scale: {triangular: [0.5, 1, 2]}
      ldes.efficiency: {triangular: [0.5, 0.7, 0.8]}
      ldes.power_scale: {triangular: [0.5, 1, 2]}
      ldes.hours_scale: {triangular: [0.5, 1, 2]}
  ensemble_2030:
    <<: *ensemble
    scenario: uk_min_emission_2030
  abatement: &abatement  # each technology of the catalogue, in the place of LDES
    scenario: uk_min_emission_2023
    catalogue:
      technology: ldes
      discount_rate: 0.07
      exchange_rates: {EUR: 0.87, USD: 0.79}  # GBP per unit: round figures, assumed
  abatement_2030:
    <<: *abatement
    scenario: uk_min_emission_2030
  carbon_price:  # GBP per tonne: the path from least cost to least emissions
    scenario: uk_min_cost_2023
    grid:
      carbon_price: [0, 10, 20, 30, 40, 50, 75, 100, 150, 200, 300, 500]
