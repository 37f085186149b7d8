models:
  - name: steps
    description: >-
      What storage did through time, over all regions. Charging mostly adds, and discharging saves.
      One row per scenario, technology and step.
    data_tests:
      - grain:
          name: steps_grain
          arguments: {key: [scenario, technology, step]}
      - sums_to_the_scenario:
          name: steps_sum_to_the_scenario
          arguments:
            measures:
              [emissions_t, cost, lost_load_cost, charged_mwh, discharged_mwh]
          config: {meta: {dagster: {ref: {name: steps}}}}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: step
        description: '{{ doc("step") }}'
      - name: basis
        description: '{{ doc("basis") }}'
      - name: emissions_t
        description: '{{ doc("answer_emissions_t") }}'
      - name: cost
        description: '{{ doc("answer_cost") }}'
      - name: lost_load_cost
        description: '{{ doc("answer_lost_load_cost") }}'
      - name: charged_mwh
        description: '{{ doc("charged_mwh") }}'
      - name: discharged_mwh
        description: '{{ doc("discharged_mwh") }}'
      - name: starts_at
        description: >-
          When the step begins: in UTC where the scenario's time zone is known.
      - name: local_starts_at
        description: >-
          The same on the local clock. Group by this for hours of the day, days and months.
