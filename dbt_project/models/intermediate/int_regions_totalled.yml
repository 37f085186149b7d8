models:
  - name: int_regions_totalled
    description: Demand and generation summed over steps. One row per run and region.
