{% set gross = ['gross_emissions_t', 'gross_cost', 'gross_lost_load_cost'] %}

with steps as (
    select
        run_id,
        {% for measure in effect_measures() -%}
            sum({{ measure }}) as {{ measure }},
        {% endfor -%}
        sum(unserved_emissions_t) as unserved_emissions_t,
        sum(unserved_cost) as unserved_cost,
        sum(abs(effect_emissions_t)) as gross_emissions_t,
        sum(abs(effect_cost)) as gross_cost,
        sum(abs(effect_lost_load_cost)) as gross_lost_load_cost
    from {{ ref('int_step_effects_summed') }}
    where region is null
    group by all
)

select
    runs.scenario,
    effects.method,
    effects.reason,
    effects.emissions_change_t - coalesce(steps.unserved_emissions_t, 0) as emissions_change_t,
    effects.cost_change - coalesce(steps.unserved_cost, 0) as cost_change,
    {% for measure in effect_measures() + gross -%}
        coalesce(steps.{{ measure }}, {{ effect_when_idle(measure) }}) as {{ measure }},
    {% endfor -%}
    effects.unexplained_emissions_t,
    effects.unexplained_cost,
    effects.points,
    effects.redispatch_emissions_gap_t,
    effects.redispatch_cost_gap,
    effects.seconds,
    effects.lost_load_cost_change,
    effects.unexplained_lost_load_cost
from {{ source('raw', 'effects') }} as effects
inner join {{ ref('stg_runs') }} as runs using (run_id)
left join steps using (run_id)
where runs.purpose = 'scenario'
order by runs.scenario
