-- Every step with charging or discharging is shared out among cycles, exactly once.
{{ config(meta={'dagster': {'ref': {'name': 'int_cycles_extracted'}}}) }}

with parts as (
    select * from {{ ref('int_cycles_extracted') }}
),

totals as (
    select
        *,
        1.0 as share
    from {{ ref('int_steps_booked') }}
)

{{ mismatches(['technology', 'region', 'step'], ['share'], slack='1e-9') }}
