select
    runs.scenario,
    long_runs.method,
    long_runs.reason,
    long_runs.caveat,
    long_runs.planned_by,
    long_runs.is_reproduced,
    long_runs.replan_cost_gap,
    long_runs.replan_emissions_gap_t,
    long_runs.points,
    long_runs.unexplained_cost,
    long_runs.seconds
from {{ source('raw', 'long_runs') }} as long_runs
inner join {{ ref('stg_runs') }} as runs using (run_id)
order by runs.scenario
