models:
  - name: appraisal_settings
    description: What was appraised, and how it is valued. One row per appraisal.
    data_tests:
      - grain:
          name: appraisal_settings_grain
          arguments: {key: [appraisal]}
    columns:
      - name: appraisal
        description: '{{ doc("appraisal") }}'
      - name: form
        description: add, for a project that is put in, or remove, for one that is taken out.
      - name: removed
        description: The components that are taken out, as the study names them.
      - name: technology
        description: The project's technology.
      - name: efficiency
        description: The project's round-trip efficiency.
      - name: currency
        description: '{{ doc("currency") }}'
      - name: co2_value
        description: What a tonne of CO2 saved counts for in the benefit.
      - name: power_cost_per_mw
        description: Capital cost per MW, in currency. Null if it is not known.
      - name: energy_cost_per_mwh
        description: Capital cost per MWh of power_mw times hours, in currency.
      - name: lifetime_years
        description: Years over which capital is recovered.
      - name: discount_rate
        description: Discount rate per year.
      - name: catalogue_technology
        description: The catalogue entry that gave capital costs. Null if they are the study's own.
      - name: definition_hash
        description: Hash of everything that decides the results.
      - name: study_file
        description: '{{ doc("study_file") }}'
      - name: built_at
        description: When it was published, in UTC.
