models:
  - name: sweep_samples
    description: >-
      Status and system totals of samples, those without a dispatch included. One row per sweep and
      sample.
    data_tests:
      - grain:
          name: sweep_samples_grain
          arguments: {key: [sweep, sample]}
    columns:
      - name: sweep
        description: '{{ doc("sweep") }}'
      - name: sample
        description: '{{ doc("sample") }}'
      - name: scenario
        description: The scenario that the sweep varies.
      - name: status
        description: solved, infeasible or failed.
      - name: reason
        description: Why the sample has no dispatch; null if it was solved.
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
      - name: unserved_mwh
        description: '{{ doc("unserved_mwh") }}'
      - name: hours
        description: Hours that all steps stand for.
      - name: solver_status
        description: '{{ doc("solver_status") }}'
      - name: optimality_gap
        description: '{{ doc("optimality_gap") }}'
      - name: solve_seconds
        description: '{{ doc("solve_seconds") }}'
      - name: input_hash
        description: '{{ doc("input_hash") }}'
      - name: result_hash
        description: '{{ doc("result_hash") }}'
      - name: built_at
        description: '{{ doc("built_at") }}'
