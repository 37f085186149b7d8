models:
  - name: appraisals
    description: >-
      What a project changes: the system dispatched with it, less the system dispatched without it.
      The projects are alternatives, so never sum them. One row per appraisal, scenario, site and
      size.
    data_tests:
      - grain:
          name: appraisals_grain
          arguments: {key: [appraisal, scenario, site, power_mw, hours]}
    columns:
      - name: appraisal
        description: '{{ doc("appraisal") }}'
      - name: scenario
        description: Name of the scenario.
      - name: site
        description: '{{ doc("site") }}'
      - name: power_mw
        description: '{{ doc("project_power_mw") }}'
      - name: hours
        description: '{{ doc("project_hours") }}'
      - name: weight
        description: The scenario's share in the appraisal's means. The shares sum to 1.
      - name: rank
        description: '{{ doc("rank") }}'
      - name: tied_sites
        description: '{{ doc("tied_sites") }}'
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
      - name: benefit_cost_ratio
        description: '{{ doc("benefit_cost_ratio") }}'
      - name: currency
        description: '{{ doc("currency") }}'
      - name: horizon_hours
        description: Hours that the scenario's steps stand for.
      - name: objective
        description: What both dispatches minimised, cost or emissions.
      - name: optimality_gap
        description: The larger proven gap of the two solves. 0 if both are exact.
      - name: bus
        description: The bus that the project meets. In a region, that with the most load.
      - name: longitude
        description: '{{ doc("site_longitude") }}'
      - name: latitude
        description: '{{ doc("site_latitude") }}'
