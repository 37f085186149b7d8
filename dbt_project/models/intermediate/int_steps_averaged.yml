models:
  - name: int_steps_averaged
    description: >-
      The system's generation, average and marginal factors, and stress. One row per run and step.

unit_tests:
  - name: stress_ranks_by_rate_and_splits_the_boundary_step
    model: int_steps_averaged
    given:
      - input: ref('int_dispatches_attributed')
        format: sql
        rows: |
          select 1 as run_id, [
            {step: 1, generation_mwh: 0.0, cost: 0.0, emissions_t: 500.0},
            {step: 2, generation_mwh: 10.0, cost: 0.0, emissions_t: 20.0},
            {step: 3, generation_mwh: 80.0, cost: 0.0, emissions_t: 40.0}
          ] as steps
      - input: ref('stg_steps')
        rows:
          - {run_id: 1, step: 1, hours: 195}
          - {run_id: 1, step: 2, hours: 1}
          - {run_id: 1, step: 3, hours: 4}
    expect:
      rows:
        - {step: 1, stress_weight: 0, aef_t_per_mwh: null}
        - {step: 2, stress_weight: 1, aef_t_per_mwh: 2}
        - {step: 3, stress_weight: 0.25, aef_t_per_mwh: 0.5}
