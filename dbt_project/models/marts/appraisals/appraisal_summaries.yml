models:
  - name: appraisal_summaries
    description: >-
      Each project over all scenarios. Its figures are weighted means, unless they are called lowest
      or highest. A removed project whose size differs between scenarios is listed at the largest.
      One row per appraisal, site and size.
    data_tests:
      - grain:
          name: appraisal_summaries_grain
          arguments: {key: [appraisal, site, power_mw, hours]}
    columns:
      - name: appraisal
        description: '{{ doc("appraisal") }}'
      - name: site
        description: '{{ doc("site") }}'
      - name: power_mw
        description: '{{ doc("project_power_mw") }}'
      - name: hours
        description: '{{ doc("project_hours") }}'
      - name: rank
        description: '{{ doc("rank") }}'
      - name: tied_sites
        description: '{{ doc("tied_sites") }}'
      - name: is_best
        description: '{{ doc("is_best") }}'
      - name: annual_net_benefit
        description: annual_benefit less annual_capital_cost.
      - name: benefit_cost_ratio
        description: '{{ doc("benefit_cost_ratio") }}'
      - name: scenarios
        description: Number of scenarios.
      - name: scenarios_first
        description: Number of them in which this site has rank 1 at this size, alone or tied.
      - name: scenarios_paying
        description: Number of them in which benefit_cost_ratio is above 1. Null without it.
      - name: cost_change
        description: '{{ doc("project_cost_change") }}'
      - name: cost_change_bound
        description: '{{ doc("project_cost_change_bound") }}'
      - name: emissions_change_t
        description: '{{ doc("project_emissions_change_t") }}'
      - name: emissions_change_bound_t
        description: '{{ doc("emissions_change_bound_t") }}'
      - name: curtailment_change_mwh
        description: '{{ doc("curtailment_change_mwh") }}'
      - name: unserved_change_mwh
        description: '{{ doc("unserved_change_mwh") }}'
      - name: lost_load_cost_change
        description: '{{ doc("project_lost_load_cost_change") }}'
      - name: discharged_mwh
        description: '{{ doc("project_discharged_mwh") }}'
      - name: margin
        description: '{{ doc("project_margin") }}'
      - name: benefit
        description: '{{ doc("benefit") }}'
      - name: annual_benefit
        description: '{{ doc("annual_benefit") }}'
      - name: annual_benefit_bound
        description: '{{ doc("annual_benefit_bound") }}'
      - name: annual_emissions_change_t
        description: '{{ doc("annual_emissions_change_t") }}'
      - name: annual_capital_cost
        description: '{{ doc("project_annual_capital_cost") }}'
      - name: lowest_cost_change
        description: The lowest cost_change of any scenario.
      - name: highest_cost_change
        description: The highest cost_change of any scenario.
      - name: lowest_emissions_change_t
        description: The lowest emissions_change_t of any scenario.
      - name: highest_emissions_change_t
        description: The highest emissions_change_t of any scenario.
      - name: lowest_annual_benefit
        description: The lowest annual_benefit of any scenario.
      - name: highest_annual_benefit
        description: The highest annual_benefit of any scenario.
      - name: lowest_benefit_cost_ratio
        description: The lowest benefit_cost_ratio of any scenario.
      - name: highest_benefit_cost_ratio
        description: The highest benefit_cost_ratio of any scenario.
      - name: optimality_gap
        description: The largest proven gap of its solves. 0 if all are exact.
      - name: currency
        description: '{{ doc("currency") }}'
      - name: longitude
        description: '{{ doc("site_longitude") }}'
      - name: latitude
        description: '{{ doc("site_latitude") }}'
