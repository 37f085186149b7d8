models:
  - name: stg_fleet_steps
    description: >-
      The steps in which a fleet charged or discharged. One row per run, region, technology and
      step.
