models:
  - name: projects
    description: >-
      Where a storage project should go, how large, and whether it pays, as the weighted mean over
      its scenarios. The rows are alternatives, so compare them and never sum them. One row per
      appraisal, site and size.
    data_tests:
      - grain:
          name: projects_grain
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
      - name: is_best
        description: '{{ doc("is_best") }}'
      - name: emissions_t
        description: >-
          CO2 that the project adds over the horizon. Negative is good. Null without emission
          factors.
      - name: cost
        description: Running cost that the project adds over the horizon. Negative is good.
      - name: annual_benefit
        description: '{{ doc("annual_benefit") }}'
      - name: annual_capital_cost
        description: '{{ doc("project_annual_capital_cost") }}'
      - name: benefit_cost_ratio
        description: '{{ doc("benefit_cost_ratio") }}'
      - name: currency
        description: '{{ doc("currency") }}'
