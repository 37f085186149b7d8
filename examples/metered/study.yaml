# Three weeks of a battery on a small grid. Every reading and figure is made up.
currency: GBP
scenarios:
  made_up:
    metered:
      file: made_up.csv
      time: time
      timezone: Europe/London
      unit: MW
      price: Price
      storage:
        battery: {power: Battery}   # discharge is positive
      resources:
        Solar:   {emission_factor: 0, cost: 0}   # no capacity, so no headroom
        Wind:    {emission_factor: 0, cost: 0}
        Nuclear: {emission_factor: 0, cost: 20}
        Imports: {emission_factor: 0.2, cost: 40}   # negative readings are exports
        CCGT:    {emission_factor: 0.39, cost: 55, capacity: 600}
        OCGT:    {emission_factor: 0.65, cost: 120, capacity: 400}
