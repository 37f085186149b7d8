models:
  - name: marginal_rates
    description: >-
      What one more MWh of load would change, with storage held as solved. A region's MWh is spread
      over its buses by their load. One row per scenario, region and step.
    data_tests:
      - grain:
          name: marginal_rates_grain
          arguments: {key: [scenario, region, step]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: region
        description: '{{ doc("region") }}'
      - name: step
        description: '{{ doc("step") }}'
      - name: starts_at
        description: '{{ doc("starts_at") }}'
      - name: hours
        description: Hours that the step stands for.
      - name: marginal_emissions_t_per_mwh
        description: >-
          Change in the system's CO2: the locational marginal emissions.
      - name: marginal_cost_per_mwh
        description: >-
          Change in the system's cost, without any carbon price. The column of this name in
          system_steps is another, booked, figure.
      - name: unserved_share
        description: >-
          The part of that MWh that nothing could serve. It is counted at the fallback's rates.
