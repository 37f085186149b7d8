models:
  - name: int_steps_gathered
    description: >-
      The span of a run, and its steps' lengths and cost weights as series. One row per run.
