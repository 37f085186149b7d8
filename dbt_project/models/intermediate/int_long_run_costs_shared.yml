models:
  - name: int_long_run_costs_shared
    description: >-
      Each cycle's share of the long-run cost of its steps. One row per run that has such shares,
      technology, region (null for the system) and cycle (null for a fleet that stood idle).
