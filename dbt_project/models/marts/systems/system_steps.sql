select
    runs.scenario,
    steps.* exclude (run_id)
from {{ ref('int_steps_averaged') }} as steps
inner join {{ ref('stg_runs') }} as runs using (run_id)
where runs.purpose = 'scenario'
order by runs.scenario, steps.step
