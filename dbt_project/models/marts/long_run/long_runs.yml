models:
  - name: long_runs
    description: >-
      How the long-run effect was found, or why it was not. One row per scenario whose network is
      planned.
    data_tests:
      - grain:
          name: long_runs_grain
          arguments: {key: [scenario]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: method
        description: cycles, with a long-run cost for each cycle; totals, without; or none.
      - name: reason
        description: What was left out, why, and how to ask for it; null if nothing was.
      - name: caveat
        description: What to know before reading any long-run figure; null if nothing.
      - name: planned_by
        description: Who solved the network without storage, cyclewise or the user.
      - name: is_reproduced
        description: >-
          Whether planning a solved file again, with its storage, gave the file's own plan. Null if
          that was not needed.
      - name: replan_cost_gap
        description: Total cost of that plan, capital included, less the file's.
      - name: replan_emissions_gap_t
        description: CO2 of that plan, less the file's.
      - name: points
        description: Plans behind the shares by cycle; null without shares, or if they are exact.
      - name: unexplained_cost
        description: >-
          The part of cost_change, for all storage, that no cycle was given.
          With several periods or stochastic scenarios, only its sum by cost_weight is small.
      - name: seconds
        description: Time that finding the long-run effect took, for all periods together.
