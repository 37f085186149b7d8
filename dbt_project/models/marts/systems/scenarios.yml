models:
  - name: scenarios
    description: Totals, method settings and provenance. One row per scenario.
    data_tests:
      - grain:
          name: scenarios_grain
          arguments: {key: [scenario]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: study_scenario
        description: Name of the scenario in the study file.
      - name: part
        description: Investment period or stochastic scenario, where the source has several.
      - name: origin
        description: solved (by cyclewise), given (solved beforehand) or metered.
      - name: signal_kind
        description: >-
          marginal or average where the factors come from a published intensity alone. The system's
          totals are then null. Otherwise null.
      - name: has_costs
        description: >-
          False where meter data has no price, or only placeholders for its costs. Costs and
          quadrants are then null.
      - name: objective
        description: '{{ doc("objective") }}'
      - name: currency
        description: '{{ doc("currency") }}'
      - name: total_cost
        description: '{{ doc("total_cost") }}'
      - name: total_emissions_t
        description: '{{ doc("total_emissions_t") }}'
      - name: generation_cost
        description: '{{ doc("generation_cost") }}'
      - name: generation_emissions_t
        description: '{{ doc("generation_emissions_t") }}'
      - name: other_cost
        description: >-
          Operating cost outside electricity generation: storage, links and other sectors.
      - name: other_emissions_t
        description: CO2 emitted outside electricity generation.
      - name: generation_mwh
        description: '{{ doc("generation_mwh") }}'
      - name: demand_mwh
        description: '{{ doc("demand_mwh") }}'
      - name: losses_mwh
        description: '{{ doc("losses_mwh") }}'
      - name: unserved_mwh
        description: '{{ doc("unserved_mwh") }}'
      - name: gci_t_per_mwh
        description: '{{ doc("gci_t_per_mwh") }}'
      - name: regions
        description: Number of regions.
      - name: steps
        description: Number of time steps.
      - name: hours
        description: Hours that all steps stand for.
      - name: started_at
        description: When the first step begins.
      - name: ended_at
        description: When the last step ends.
      - name: has_clock
        description: False where the steps had no dates, so that all times are made up.
      - name: time_zone
        description: The source's time zone where known. Times are then in UTC.
      - name: merit_order
        description: "What ranks resources: cost or emissions."
      - name: carbon_price
        description: >-
          Price per tonne added to cost in dispatch and ranking, but not in any reported cost.
      - name: network_carbon_price
        description: >-
          Price per tonne that the network itself carries, as a cost on its atmosphere or as a cap's
          shadow price. It ranks resources on top of carbon_price, and is in no reported cost.
      - name: cost_only
        description: True where the study does without CO2. Its CO2 figures and quadrants are null.
      - name: headroom
        description: "The headroom convention: available or efficiency_derated."
      - name: min_cycle_depth
        description: >-
          Swings no deeper than this share of the range of levels are not cycles of their own.
      - name: fallback
        description: The fallback resource as the study set it; null for the default.
      - name: solver_status
        description: '{{ doc("solver_status") }}'
      - name: solver_path
        description: fast or pypsa. Null for a dispatch that cyclewise did not solve.
      - name: objective_value
        description: '{{ doc("objective_value") }}'
      - name: optimality_gap
        description: '{{ doc("optimality_gap") }}'
      - name: solve_seconds
        description: '{{ doc("solve_seconds") }}'
      - name: study_file
        description: '{{ doc("study_file") }}'
      - name: source
        description: Network or meter file, as the study names it.
      - name: system_hash
        description: Equal for scenarios of one system, whatever their objective or carbon price.
      - name: input_hash
        description: '{{ doc("input_hash") }}'
      - name: result_hash
        description: '{{ doc("result_hash") }}'
      - name: settings
        description: All settings, as JSON text.
      - name: versions
        description: Versions of the packages used, as JSON text.
      - name: built_at
        description: '{{ doc("built_at") }}'
      - name: has_drafted_costs
        description: >-
          True where a metered fuel mix still has the placeholder costs of its draft. Answers and
          headlines then give no money that rests on them, even where other marts do.
