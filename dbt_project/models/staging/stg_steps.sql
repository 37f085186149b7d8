{{ config(materialized='table') }}

with steps as (
    select
        *,
        starts_at + to_microseconds(round(duration_hours * 3.6e9)::bigint) as lasts_until
    from {{ source('raw', 'steps') }}
),

-- A step that stands for more time than lies between its dates ends when the next one begins.
neighboured as (
    select
        *,
        coalesce(
            lead(starts_at) over run,
            if(
                lag(lasts_until) over run > starts_at,
                starts_at + (starts_at - lag(starts_at) over run),
                null
            )
        ) as next_starts_at
    from steps
    window run as (partition by run_id order by step)
)

select
    run_id,
    step,
    starts_at,
    if(next_starts_at > starts_at, least(lasts_until, next_starts_at), lasts_until) as ends_at,
    hours,
    cost_weight
from neighboured
