with levels as (
    select
        run_id,
        runs.scenario,
        fleets.technology,
        fleets.is_booked,
        unnest(range(1, len(fleets.level_mwh)))::integer as step,
        unnest(fleets.level_mwh[:-2]) as level_before_mwh,
        unnest(fleets.level_mwh[2:]) as level_mwh
    from {{ ref('int_fleets_summed') }} as fleets
    inner join {{ ref('stg_runs') }} as runs using (run_id)
    where runs.purpose = 'scenario' and fleets.region is null
),

booked as (
    select * from {{ ref('int_steps_booked') }}
    where region is null
),

effects as (
    select * from {{ ref('int_step_effects_summed') }}
    where region is null
)

select
    levels.scenario,
    technology,
    step,
    steps.starts_at,
    steps.hours,
    levels.level_before_mwh,
    levels.level_mwh,
    {% for measure in booked_measures() -%}
        coalesce(booked.{{ measure }}, {{ when_idle(measure, 'levels') }}) as {{ measure }},
    {% endfor -%}
    coalesce(
        booked.emissions_charged_t - booked.emissions_avoided_t,
        {{ when_idle('net_emissions_t', 'levels') }}
    ) as net_emissions_t,
    coalesce(booked.cost_charged - booked.cost_avoided, {{ when_idle('net_cost', 'levels') }})
        as net_cost,
    coalesce(effects.effect_emissions_t, {{ effect_when_idle('emissions_t') }})
        as effect_emissions_t,
    coalesce(effects.effect_cost, {{ effect_when_idle('cost') }}) as effect_cost,
    coalesce(effects.effect_lost_load_cost, {{ effect_when_idle('lost_load_cost') }})
        as effect_lost_load_cost
from levels
inner join {{ ref('stg_steps') }} as steps using (run_id, step)
left join booked using (run_id, technology, step)
left join effects using (run_id, technology, step)
order by levels.scenario, technology, step
