models:
  - name: int_cycles_labelled
    description: >-
      The cycles of scenarios, named after their main carriers. One row per scenario, technology,
      region (null for the system) and cycle.
