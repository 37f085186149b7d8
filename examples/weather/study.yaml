# The tutorial's two days in three years. The weather is made up.
currency: EUR
scenarios:
  bay:
    network: ../tutorial/bay
    objective: cost
    series: {file: weather.csv, years: 2021-2023, load: demand_mw, availability: {solar: sun}}
sweeps:
  gas_price:
    scenario: bay
    grid: {gas.fuel_price_change: [-10, 0, 20]}
