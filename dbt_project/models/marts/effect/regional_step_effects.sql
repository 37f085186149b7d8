select
    runs.scenario,
    step,
    steps.starts_at,
    effects.region,
    effects.technology,
    {{ effect_measures() | join(', ') }}
from {{ ref('int_step_effects_summed') }} as effects
inner join {{ ref('stg_runs') }} as runs using (run_id)
inner join {{ ref('stg_steps') }} as steps using (run_id, step)
where effects.region is not null
order by runs.scenario, step, effects.region, effects.technology
