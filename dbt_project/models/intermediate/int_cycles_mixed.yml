models:
  - name: int_cycles_mixed
    description: >-
      What charged the cycles of scenarios, and what they displaced. One row per run, technology,
      region (null for the system), cycle, direction and carrier.
