models:
  - name: monthly_effects
    description: >-
      The effect by the calendar month of each step, so a cycle across a month's end is in both. One
      row per scenario, region, technology and month.
    data_tests:
      - grain:
          name: monthly_effects_grain
          arguments: {key: [scenario, region, technology, month_starts_at]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: region
        description: '{{ doc("region") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: month_starts_at
        description: Midnight on the first of the month.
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
      - name: charged_mwh
        description: '{{ doc("charged_mwh") }}'
      - name: discharged_mwh
        description: '{{ doc("discharged_mwh") }}'
