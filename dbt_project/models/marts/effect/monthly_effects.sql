with effects as (
    select * from {{ ref('int_step_effects_summed') }}
    where region is not null
),

fleets as (
    select
        run_id,
        region,
        technology,
        generate_subscripts(discharged_mwh, 1) as step,
        unnest(charged_mwh) as charged_mwh,
        unnest(discharged_mwh) as discharged_mwh
    from {{ source('raw', 'fleets') }}
    where run_id in {{ runs_with_effect() }} and run_id in {{ run_ids("purpose = 'scenario'") }}
)

select
    runs.scenario,
    region,
    technology,
    date_trunc('month', steps.starts_at)::timestamp as month_starts_at,
    {% for measure in effect_measures() -%}
        sum(coalesce(effects.{{ measure }}, {{ effect_when_idle(measure) }})) as {{ measure }},
    {% endfor -%}
    sum(fleets.charged_mwh) as charged_mwh,
    sum(fleets.discharged_mwh) as discharged_mwh
from fleets
inner join {{ ref('stg_runs') }} as runs using (run_id)
inner join {{ ref('stg_steps') }} as steps using (run_id, step)
left join effects using (run_id, region, technology, step)
group by all
order by runs.scenario, region, technology, month_starts_at
