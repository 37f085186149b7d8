models:
  - name: stg_steps
    description: Time steps with their start and end. One row per run and step.

unit_tests:
  - name: steps_neither_overlap_nor_fill_gaps
    model: stg_steps
    given:
      - input: source('raw', 'steps')
        format: csv
        rows: |
          run_id,step,starts_at,duration_hours
          1,1,2030-01-01 00:00:00,243
          1,2,2030-01-01 04:00:00,243
          2,1,2030-01-01 00:00:00,0.5
          2,2,2030-01-01 04:00:00,6
    expect:
      format: csv
      rows: |
        run_id,step,ends_at
        1,1,2030-01-01 04:00:00
        1,2,2030-01-01 08:00:00
        2,1,2030-01-01 00:30:00
        2,2,2030-01-01 10:00:00
