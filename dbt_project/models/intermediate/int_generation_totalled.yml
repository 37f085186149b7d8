models:
  - name: int_generation_totalled
    description: Generation summed over steps. One row per run, region and carrier.
