models:
  - name: storage
    description: >-
      What storage did to CO2 and cost. Start here. One row per scenario, technology and region.
    data_tests:
      - grain:
          name: storage_grain
          arguments: {key: [scenario, technology, region]}
      - sums_to_the_scenario:
          name: storage_sums_to_the_scenario
          arguments:
            measures:
              [emissions_t, cost, lost_load_cost, charged_mwh, discharged_mwh, unserved_avoided_mwh,
               power_mw, capacity_mwh]
          config: {meta: {dagster: {ref: {name: storage}}}}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: region
        description: '{{ doc("region") }}'
      - name: basis
        description: '{{ doc("basis") }}'
      - name: emissions_t
        description: '{{ doc("answer_emissions_t") }}'
      - name: cost
        description: '{{ doc("answer_cost") }}'
      - name: lost_load_cost
        description: '{{ doc("answer_lost_load_cost") }}'
      - name: currency
        description: '{{ doc("currency") }}'
      - name: charged_mwh
        description: '{{ doc("charged_mwh") }}'
      - name: discharged_mwh
        description: '{{ doc("discharged_mwh") }}'
      - name: unserved_avoided_mwh
        description: '{{ doc("unserved_avoided_mwh") }}'
      - name: power_mw
        description: '{{ doc("power_mw") }}'
      - name: capacity_mwh
        description: '{{ doc("capacity_mwh") }}'
      - name: energy_of
        description: '{{ doc("energy_of") }}'
