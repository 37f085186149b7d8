models:
  - name: long_run
    description: >-
      What all storage changes in a planned network, which would have been built otherwise without
      it. Sum a scenario's rows for the long-run effect, and read its caveat in marts.long_runs. One
      row per scenario and cause.
    data_tests:
      - grain:
          name: long_run_grain
          arguments: {key: [scenario, cause]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: cause
        description: >-
          operating (the effect with capacities as solved, as in answers.storage), lost load (its
          lost_load_cost) or building (what planning again changes). Without an effect there is one
          row, operating and building.
      - name: emissions_t
        description: CO2 that storage added. Negative is good. Null without emission factors.
      - name: cost
        description: >-
          Cost that storage added: running cost, lost load and the capital of everything else.
          Negative is good.
      - name: storage_capital_cost
        description: >-
          The storage's own capital cost, which is not part of cost. Add it for the net change.
      - name: currency
        description: '{{ doc("currency") }}'
