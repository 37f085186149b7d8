models:
  - name: abatement_cost_quartiles
    description: >-
      The spread of abatement cost over each catalogue technology's range. One row per sweep and
      catalogue technology.
    data_tests:
      - grain:
          name: abatement_cost_quartiles_grain
          arguments: {key: [sweep, catalogue_technology]}
    columns:
      - name: sweep
        description: '{{ doc("sweep") }}'
      - name: catalogue_technology
        description: '{{ doc("catalogue_technology") }}'
      - name: scenario
        description: The scenario that the sweep varies.
      - name: currency
        description: '{{ doc("currency") }}'
      - name: samples
        description: Number of solved samples.
      - name: abating_samples
        description: Booked number of samples that abate CO2. Only these have a cost per tonne.
      - name: lowest_cost_per_t
        description: Booked abatement cost, at its lowest.
      - name: p25_cost_per_t
        description: Booked abatement cost, lower quartile.
      - name: median_cost_per_t
        description: Booked abatement cost, median.
      - name: p75_cost_per_t
        description: Booked abatement cost, upper quartile.
      - name: highest_cost_per_t
        description: Booked abatement cost, at its highest.
      - name: shortest_hours
        description: Shortest duration among the samples.
      - name: longest_hours
        description: Longest duration among the samples.
      - name: lowest_efficiency
        description: Lowest round-trip efficiency among the samples.
      - name: highest_efficiency
        description: Highest round-trip efficiency among the samples.
      - name: effect_abating_samples
        description: Samples that really abate CO2.
      - name: effect_lowest_cost_per_t
        description: Lowest cost per tonne really abated.
      - name: effect_p25_cost_per_t
        description: Lower quartile of the cost per tonne really abated.
      - name: effect_median_cost_per_t
        description: Median cost per tonne really abated.
      - name: effect_p75_cost_per_t
        description: Upper quartile of the cost per tonne really abated.
      - name: effect_highest_cost_per_t
        description: Highest cost per tonne really abated.
