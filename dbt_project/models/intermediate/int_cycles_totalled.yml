models:
  - name: int_cycles_totalled
    description: >-
      What each cycle's shares of its steps add up to. One row per run, technology, region (null for
      the system) and cycle.
