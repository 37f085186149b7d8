models:
  - name: storage_steps
    description: >-
      Storage through time, summed over regions, idle steps included. One row per scenario,
      technology and step.
    data_tests:
      - grain:
          name: storage_steps_grain
          arguments: {key: [scenario, technology, step]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: step
        description: '{{ doc("step") }}'
      - name: starts_at
        description: '{{ doc("starts_at") }}'
      - name: hours
        description: '{{ doc("hours") }}'
      - name: level_before_mwh
        description: Energy stored when the step begins.
      - name: level_mwh
        description: Energy stored when the step ends.
      - name: charged_mwh
        description: '{{ doc("charged_mwh") }}'
      - name: discharged_mwh
        description: '{{ doc("discharged_mwh") }}'
      - name: fallback_mwh
        description: '{{ doc("fallback_mwh") }}'
      - name: emissions_charged_t
        description: '{{ doc("emissions_charged_t") }}'
      - name: emissions_avoided_t
        description: '{{ doc("emissions_avoided_t") }}'
      - name: cost_charged
        description: '{{ doc("cost_charged") }}'
      - name: cost_avoided
        description: '{{ doc("cost_avoided") }}'
      - name: net_emissions_t
        description: '{{ doc("net_emissions_t") }}'
      - name: net_cost
        description: '{{ doc("net_cost") }}'
      - name: effect_emissions_t
        description: '{{ doc("effect_emissions_t") }}'
      - name: effect_cost
        description: '{{ doc("effect_cost") }}'
      - name: effect_lost_load_cost
        description: '{{ doc("effect_lost_load_cost") }}'
