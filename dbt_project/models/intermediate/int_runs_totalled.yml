models:
  - name: int_runs_totalled
    description: Settings and system totals. One row per run.
