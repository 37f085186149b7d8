models:
  - name: system_cycle_steps
    description: >-
      The steps that each system cycle owns, with its share of their effect. One row per scenario,
      technology, cycle and step.
    data_tests:
      - grain:
          name: system_cycle_steps_grain
          arguments: {key: [scenario, technology, cycle, step]}
      - sums_to_the_effect:
          name: system_cycle_steps_sum_to_the_effect
          arguments:
            totals: ref('system_cycles')
            key: [scenario, technology, cycle]
          config: {meta: {dagster: {ref: {name: system_cycle_steps}}}}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: cycle
        description: '{{ doc("cycle") }}'
      - name: step
        description: '{{ doc("step") }}'
      - name: share
        description: >-
          The share of the step that the cycle owns. Over all cycles, a step's shares sum to 1.
      - name: charged_mwh
        description: The cycle's share of the energy charged in the step.
      - name: discharged_mwh
        description: The cycle's share of the energy discharged in the step.
      - name: effect_emissions_t
        description: '{{ doc("effect_emissions_t") }}'
      - name: effect_cost
        description: '{{ doc("effect_cost") }}'
      - name: effect_lost_load_cost
        description: '{{ doc("effect_lost_load_cost") }}'
