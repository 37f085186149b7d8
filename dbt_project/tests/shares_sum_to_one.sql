-- Every step with charging or discharging is shared out among cycles, exactly once.
{{ config(meta={'dagster': {'ref': {'name': 'int_cycles_extracted'}}}) }}

with parts as (
    select run_id, technology, region, step, share from {{ ref('int_cycles_extracted') }}
),

totals as (
    select run_id, technology, region, step, 1.0 as share from {{ ref('int_steps_booked') }}
)

{{ mismatches(['technology', 'region', 'step'], ['share'], slack='1e-9') }}
