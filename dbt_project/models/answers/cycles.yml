models:
  - name: cycles
    description: >-
      What each charge-discharge cycle did, over all regions. One row per scenario, technology and
      cycle.
    data_tests:
      - grain:
          name: cycles_grain
          arguments: {key: [scenario, technology, cycle]}
      - sums_to_the_scenario:
          name: cycles_sum_to_the_scenario
          arguments:
            measures:
              [emissions_t, cost, lost_load_cost, charged_mwh, discharged_mwh]
          config: {meta: {dagster: {ref: {name: cycles}}}}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: cycle
        description: '{{ doc("cycle") }}'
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
      - name: started_at
        description: '{{ doc("started_at") }}'
      - name: ended_at
        description: '{{ doc("ended_at") }}'
      - name: is_open
        description: '{{ doc("is_open") }}'
      - name: quadrant
        description: >-
          On the scenario's basis: 1 raised both cost and CO2; 2 saved money and added CO2; 3 cut
          CO2 and cost money; 4 raised neither. Null for an open cycle, and without both measures.
      - name: ran_more
        description: The carrier whose output the cycle raised most, on the scenario's basis.
      - name: ran_less
        description: The carrier whose output the cycle lowered most, on the scenario's basis.
