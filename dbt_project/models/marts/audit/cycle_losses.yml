models:
  - name: cycle_losses
    description: >-
      What each cycle of metered storage gave up against the frontier, with the idle time before
      each of its steps. One row per scenario, technology and system cycle.
    data_tests:
      - grain:
          name: cycle_losses_grain
          arguments: {key: [scenario, technology, cycle]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: cycle
        description: '{{ doc("cycle") }}'
      - name: lost_margin
        description: >-
          Margin that its choices put out of reach. All cycles add up to the highest margin on the
          frontier less the metered one. Null without a price.
      - name: lost_margin_while_idle
        description: The part of that from steps in which the storage stood still.
      - name: avoidable_emissions_t
        description: >-
          The same for CO2. All cycles add up to the metered CO2 less the lowest on the frontier.
