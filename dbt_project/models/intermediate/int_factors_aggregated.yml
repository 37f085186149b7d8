models:
  - name: int_factors_aggregated
    description: >-
      Aggregate factors, as ratios of sums over cycles. One row per run, technology and region (null
      for the system).
