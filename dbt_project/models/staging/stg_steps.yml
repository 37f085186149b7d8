models:
  - name: stg_steps
    description: Time steps with their start and end. One row per run and step.
