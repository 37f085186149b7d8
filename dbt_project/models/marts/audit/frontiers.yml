models:
  - name: frontiers
    description: >-
      What metered storage earned and emitted, and what the same device could have, at the same
      prices and CO2 rates. One row per scenario, technology and point. Points are alternatives, so
      never sum them.
    data_tests:
      - grain:
          name: frontiers_grain
          arguments: {key: [scenario, technology, point]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: point
        description: From 1. The metered operation is first, and the optima follow by carbon weight.
      - name: kind
        description: >-
          metered; optimum (the best plan, with foresight); or day_before (each day follows the plan
          that was best for the day before).
      - name: carbon_weight
        description: >-
          The plan maximises margin less this times its tonnes of CO2. Null for the plan that
          minimises CO2 alone, and for the metered operation.
      - name: margin
        description: Earned less paid; for a site, what its bill falls by. Null without a price.
      - name: emissions_t
        description: CO2 of the energy taken, less that of the energy given. Negative is good.
      - name: charged_mwh
        description: '{{ doc("charged_mwh") }}'
      - name: discharged_mwh
        description: '{{ doc("discharged_mwh") }}'
      - name: co2_basis
        description: >-
          The convention that gives the CO2 rate: marginal_signal, estimated_marginal,
          average_signal or aef. By the last two, CO2 is an account and not a change.
