models:
  - name: int_exchanges_unnested
    description: >-
      Energy passed between regions, summed over steps. One row per run, direction, technology and
      pair of regions.
