with fleets as (
    select
        run_id,
        technology,
        is_booked,
        capacity_mwh
    from {{ ref('int_fleets_summed') }}
    where region is null
),

booked as (
    select * from {{ ref('int_steps_booked') }}
    where region is null
),

effects as (
    select * from {{ ref('int_step_effects_summed') }}
    where region is null
),

steps as (
    select
        run_id,
        runs.scenario,
        steps.step,
        steps.hours,
        {{ local_time('steps.starts_at', 'runs.time_zone') }} as local_starts_at
    from {{ ref('stg_steps') }} as steps
    inner join {{ ref('stg_runs') }} as runs using (run_id)
    where runs.purpose = 'scenario'
),

months as (
    select
        steps.scenario,
        technology,
        date_trunc('month', steps.local_starts_at)::date as first_day,
        fleets.capacity_mwh,
        sum(steps.hours) as hours,
        {% for measure in [
            'charged_mwh', 'discharged_mwh', 'emissions_charged_t', 'emissions_avoided_t'
        ] -%}
            sum(coalesce(booked.{{ measure }}, {{ when_idle(measure, 'fleets') }}))
                as {{ measure }},
        {% endfor -%}
        {% for measure in ['effect_emissions_t', 'effect_cost'] -%}
            sum(coalesce(effects.{{ measure }}, {{ effect_when_idle(measure) }})) as {{ measure }},
        {% endfor -%}
        sum(booked.margin) as margin
    from steps
    inner join fleets using (run_id)
    left join booked using (run_id, technology, step)
    left join effects using (run_id, technology, step)
    group by all
)

select
    * exclude (margin),
    -- Where there are prices, an idle month has earned nothing.
    if(count(margin) over (partition by scenario) > 0, coalesce(margin, 0), null) as margin
from months
