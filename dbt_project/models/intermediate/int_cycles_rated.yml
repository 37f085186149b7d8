models:
  - name: int_cycles_rated
    description: >-
      Cycles with their factors and quadrant. One row per run, technology, region (null for the
      system) and cycle.
