models:
  - name: regional_step_effects
    description: >-
      The effect at its finest grain, to set beside step_attribution. One row per scenario, step,
      region and technology whose storage runs in that step.
    data_tests:
      - grain:
          name: regional_step_effects_grain
          arguments: {key: [scenario, step, region, technology]}
      - sums_to_the_effect:
          name: regional_steps_sum_to_the_effect
          arguments:
            totals: ref('regional_factors')
            key: [scenario, technology, region]
            measures:
              [effect_emissions_t, effect_cost, effect_lost_load_cost, unserved_avoided_mwh]
          config: {meta: {dagster: {ref: {name: regional_step_effects}}}}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: step
        description: '{{ doc("step") }}'
      - name: starts_at
        description: '{{ doc("starts_at") }}'
      - name: region
        description: The region of the storage.
      - name: technology
        description: '{{ doc("technology") }}'
      - name: effect_emissions_t
        description: '{{ doc("effect_emissions_t") }}'
      - name: effect_cost
        description: '{{ doc("effect_cost") }}'
      - name: curtailment_avoided_mwh
        description: '{{ doc("curtailment_avoided_mwh") }}'
      - name: unserved_avoided_mwh
        description: '{{ doc("unserved_avoided_mwh") }}'
      - name: spill_avoided_mwh
        description: '{{ doc("spill_avoided_mwh") }}'
      - name: effect_lost_load_cost
        description: '{{ doc("effect_lost_load_cost") }}'
