with effects as (
    select * from {{ ref('int_step_effects_summed') }}
    where region is null
)

select
    runs.scenario,
    technology,
    tracked.method,
    step,
    steps.starts_at,
    tracked.level_mwh,
    tracked.discharged_mwh,
    tracked.emissions_charged_t,
    tracked.carried_t as emissions_carried_t,
    tracked.lost_t as emissions_lost_t,
    tracked.held_t as emissions_held_t,
    {{ ratio('tracked.carried_t', 'tracked.discharged_mwh') }} as carried_t_per_mwh,
    coalesce(effects.effect_emissions_t, {{ effect_when_idle('emissions_t') }})
        as effect_emissions_t
from {{ ref('int_stored_emissions_tracked') }} as tracked
inner join {{ ref('stg_runs') }} as runs using (run_id)
inner join {{ ref('stg_steps') }} as steps using (run_id, step)
left join effects using (run_id, technology, step)
order by runs.scenario, technology, tracked.method, step
