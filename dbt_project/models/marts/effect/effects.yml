models:
  - name: effects
    description: >-
      What all storage together changed, and how that was found. Meter data has no row. One row per
      scenario.
    data_tests:
      - grain:
          name: effects_grain
          arguments: {key: [scenario]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: method
        description: >-
          exact; stepwise, where whatever else links the steps keeps its solved schedule; or none.
      - name: reason
        description: Why the method is not exact; null if it is.
      - name: emissions_change_t
        description: CO2 of the dispatch with all storage, less that with none.
      - name: cost_change
        description: Operating cost of the dispatch with all storage, less that with none.
      - name: effect_emissions_t
        description: The cycles' effects on CO2, summed.
      - name: effect_cost
        description: The cycles' effects on cost, summed.
      - name: curtailment_avoided_mwh
        description: '{{ doc("curtailment_avoided_mwh") }}'
      - name: unserved_avoided_mwh
        description: '{{ doc("unserved_avoided_mwh") }}'
      - name: spill_avoided_mwh
        description: '{{ doc("spill_avoided_mwh") }}'
      - name: effect_lost_load_cost
        description: '{{ doc("effect_lost_load_cost") }}'
      - name: gross_emissions_t
        description: The effects on CO2 of each technology and step, summed without their signs.
      - name: gross_cost
        description: The effects on cost of each technology and step, summed without their signs.
      - name: gross_lost_load_cost
        description: The same for the cost of lost load.
      - name: unexplained_emissions_t
        description: >-
          The part of emissions_change_t that a numerical integral gave to no cycle; else 0.
      - name: unexplained_cost
        description: The part of cost_change that a numerical integral gave to no cycle; else 0.
      - name: points
        description: Solves behind a numerical integral; null where the integral is exact.
      - name: redispatch_emissions_gap_t
        description: >-
          CO2 when all else is dispatched again around the storage's flows, less the scenario's own.
          Far from zero if the dispatch had limits that its network does not hold.
      - name: redispatch_cost_gap
        description: The same for cost.
      - name: seconds
        description: Time that finding the effect took.
      - name: lost_load_cost_change
        description: >-
          Cost of lost load at the network's own price, with all storage less with none. Null where
          the network puts no price on it.
      - name: unexplained_lost_load_cost
        description: >-
          The part of lost_load_cost_change that a numerical integral gave to no cycle; else 0.
