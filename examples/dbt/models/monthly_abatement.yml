sources:
  - name: marts
    database: cyclewise
    tables:
      - name: storage_steps

models:
  - name: monthly_abatement
    description: CO2 that storage is credited with. One row per scenario, technology and month.
    columns:
      - name: abatement_t
        data_tests: [not_null]
