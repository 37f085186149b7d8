models:
  - name: int_cycles_extracted
    description: >-
      The share of each step that a cycle owns. One row per run, technology, region (null for the
      system), cycle and step.
