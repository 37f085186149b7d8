select
    run_id,
    count(*) as steps,
    sum(hours) as hours,
    min(starts_at) as started_at,
    max(ends_at) as ended_at,
    list(hours order by step) as step_hours,
    if(
        min(cost_weight) = max(cost_weight), [min(cost_weight)], list(cost_weight order by step)
    ) as cost_weight
from {{ ref('stg_steps') }}
group by run_id
