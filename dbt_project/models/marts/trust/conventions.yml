models:
  - name: conventions
    description: >-
      Aggregate factors of one dispatch under each accounting convention. One row per scenario,
      technology that ran, and convention.
    data_tests:
      - grain:
          name: conventions_grain
          arguments: {key: [scenario, technology, convention]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: convention
        description: >-
          available_headroom, efficiency_derated_headroom, reverse_order (of technologies, with the
          scenario's headroom), aef (average factors) or mef (marginal factors).
      - name: is_reported
        description: True for the convention that the other marts use.
      - name: acef_t_per_mwh
        description: '{{ doc("acef_t_per_mwh") }}'
      - name: accf_per_mwh
        description: '{{ doc("accf_per_mwh") }}'
      - name: net_emissions_t
        description: '{{ doc("net_emissions_t") }}'
      - name: net_cost
        description: '{{ doc("net_cost") }}'
      - name: fallback_share
        description: >-
          Share of the energy charged and discharged that was booked to the fallback resource. Null
          for aef and mef.
