models:
  - name: sweeps
    description: Sweeps as last declared, and how far each has come. One row per sweep.
    data_tests:
      - grain:
          name: sweeps_grain
          arguments: {key: [sweep]}
    columns:
      - name: sweep
        description: '{{ doc("sweep") }}'
      - name: scenario
        description: The scenario that the sweep varies.
      - name: kind
        description: grid, draw or catalogue.
      - name: samples
        description: Number of samples declared.
      - name: solved_samples
        description: Number of samples with results.
      - name: infeasible_samples
        description: Number of samples in which demand cannot be met.
      - name: failed_samples
        description: Number of samples that failed for another reason.
      - name: pending_samples
        description: Number of samples not run yet.
      - name: study_file
        description: '{{ doc("study_file") }}'
      - name: definition_hash
        description: Hash of the sweep's declaration, costs included.
