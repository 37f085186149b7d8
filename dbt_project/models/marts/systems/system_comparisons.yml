models:
  - name: system_comparisons
    description: >-
      How the whole system's CO2 and cost change from one scenario to another. One row per ordered
      pair of scenarios.
    data_tests:
      - grain:
          name: system_comparisons_grain
          arguments: {key: [from_scenario, to_scenario]}
    columns:
      - name: from_scenario
        description: The scenario to start from.
      - name: to_scenario
        description: The scenario compared with it. Every change is this one less the other.
      - name: total_emissions_change_t
        description: Change in the whole system's CO2.
      - name: total_cost_change
        description: Change in the whole system's cost; null if the currencies differ.
