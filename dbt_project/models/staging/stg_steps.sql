select
    run_id,
    step,
    starts_at,
    starts_at + to_microseconds(round(duration_hours * 3.6e9)::bigint) as ends_at,
    hours,
    cost_weight
from {{ source('raw', 'steps') }}
