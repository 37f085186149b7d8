models:
  - name: stg_runs
    description: Each run's settings beside the origin of its dispatch. One row per run.
