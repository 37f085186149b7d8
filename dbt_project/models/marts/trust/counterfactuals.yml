models:
  - name: counterfactuals
    description: >-
      What storage really changed, found by solving again without it, beside what was attributed to
      it. One row per scenario and removed technology.
    data_tests:
      - grain:
          name: counterfactuals_grain
          arguments: {key: [scenario, removed]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: removed
        description: The technology taken out, or all. The rows of one scenario do not add up.
      - name: emissions_change_t
        description: >-
          System CO2 with the storage less that without it, the shortfall covered by the fallback.
          Negative is good.
      - name: cost_change
        description: >-
          System cost with the storage less that without it, the shortfall covered by the fallback.
          Negative is good.
      - name: attributed_emissions_change_t
        description: Booked net CO2 of the cycles of that storage.
      - name: attributed_cost_change
        description: Booked net cost of the cycles of that storage.
      - name: shortfall_mwh
        description: Demand that cannot be met without the storage, beyond any unserved with it.
      - name: shortfall_emissions_t
        description: CO2 of covering the shortfall with each region's fallback resource.
      - name: shortfall_cost
        description: Cost of covering the shortfall with each region's fallback resource.
      - name: emissions_gap_t
        description: Booked less true change in CO2. Negative where booking flatters storage.
      - name: cost_gap
        description: Booked less true change in cost. Negative where booking flatters storage.
      - name: effect_emissions_t
        description: >-
          Effect on CO2 of the removed storage's cycles. For `all` it equals emissions_change_t; one
          technology's share need not equal the result of removing it alone.
      - name: effect_cost
        description: Effect on cost of the removed storage's cycles.
