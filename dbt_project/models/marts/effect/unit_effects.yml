models:
  - name: unit_effects
    description: >-
      The effect of each storage unit. Its rows add up to the effect in regional_factors. Unserved
      demand counts at the mean fallback rate of the unit's region and technology. One row per
      scenario, unit and region that the unit meets.
    data_tests:
      - grain:
          name: unit_effects_grain
          arguments: {key: [scenario, technology, region, unit]}
      - sums_to_the_effect:
          name: units_sum_to_their_regions
          arguments:
            totals: ref('regional_factors')
            key: [scenario, technology, region]
            measures:
              [effect_emissions_t, effect_cost, effect_lost_load_cost, unserved_avoided_mwh]
          config: {meta: {dagster: {ref: {name: unit_effects}}}}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: unit
        description: Name of the storage unit or store in the network.
      - name: technology
        description: '{{ doc("technology") }}'
      - name: region
        description: '{{ doc("region") }}'
      - name: charged_mwh
        description: '{{ doc("charged_mwh") }}'
      - name: discharged_mwh
        description: '{{ doc("discharged_mwh") }}'
      - name: effect_emissions_t
        description: '{{ doc("effect_emissions_t") }}'
      - name: effect_cost
        description: '{{ doc("effect_cost") }}'
      - name: effect_lost_load_cost
        description: '{{ doc("effect_lost_load_cost") }}'
      - name: unserved_avoided_mwh
        description: '{{ doc("unserved_avoided_mwh") }}'
      - name: effect_acef_t_per_mwh
        description: '{{ doc("effect_acef_t_per_mwh") }}'
      - name: effect_accf_per_mwh
        description: '{{ doc("effect_accf_per_mwh") }}'
