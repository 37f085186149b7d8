models:
  - name: long_run_effects
    description: >-
      A planned network with its storage, less the same network planned without it. Negative is
      good. One row per scenario and removal.
    data_tests:
      - grain:
          name: long_run_effects_grain
          arguments: {key: [scenario, removed]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: removed
        description: '{{ doc("long_run_removed") }}'
      - name: emissions_change_t
        description: Change in the system's CO2.
      - name: operating_cost_change
        description: Change in running cost, with lost load at the network's own price.
      - name: capital_cost_change
        description: Change in the capital cost of everything but the removed storage.
      - name: cost_change
        description: The sum of those two, which is what the storage saved before its own cost.
      - name: storage_capital_cost
        description: Capital cost of the removed storage and its converters, at their whole size.
      - name: net_cost_change
        description: cost_change and storage_capital_cost together.
      - name: lost_load_cost_change
        description: The part of operating_cost_change that is load shed at the network's price.
      - name: lost_load_change_mwh
        description: Change in the load that is shed at that price.
      - name: carbon_cost_change
        description: >-
          Change in what the study's carbon price and the network's own charge. It steers the plans,
          and is in no other cost here.
      - name: unserved_avoided_mwh
        description: >-
          Demand that no plan without the storage can serve. The changes count it at the fallback's
          running cost and CO2, or as nothing without dispatchable plant.
      - name: spill_avoided_mwh
        description: Must-run output that no plan without the storage can absorb.
      - name: building_emissions_t
        description: emissions_change_t less the operating effect. Null but for all storage.
      - name: building_cost
        description: >-
          cost_change less the operating effect, that on lost load included. Null but for all
          storage.
      - name: is_capped
        description: Whether a CO2 cap binds in both plans, so that storage changes cost and not CO2.
      - name: optimality_gap
        description: The larger proven relative gap of the two plans; null for the user's own.
      - name: cost_change_bound
        description: >-
          The most by which those gaps let net_cost_change be off, for all periods together.
      - name: cost_weight
        description: >-
          The period's weighting in the objective, times the stochastic scenario's probability.
          Multiply costs by it to add up the parts of one network. 1 if it has one part.
      - name: emissions_weight
        description: The same for CO2 and energy, with the period's years as its weighting.
