models:
  - name: int_steps_averaged
    description: >-
      The system's generation, average and marginal factors, and stress. One row per run and step.
