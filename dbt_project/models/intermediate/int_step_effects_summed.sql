with unserved as (
    select
        saved.run_id,
        saved.region,
        saved.technology,
        saved.step,
        sum(saved.avoided_mwh) as avoided_mwh,
        sum(saved.avoided_mwh * rates.emissions_t_per_mwh) as emissions_t,
        sum(saved.avoided_mwh * rates.cost_per_mwh) as cost
    from {{ source('raw', 'unserved_effects') }} as saved
    left join {{ ref('int_effect_fallbacks_rated') }} as rates
        on
            saved.run_id = rates.run_id
            and saved.demand_region = rates.region
            and saved.step = rates.step
    group by all
),

by_region as (
    select
        run_id,
        technology,
        region,
        step,
        effects.emissions_t - coalesce(unserved.emissions_t, 0) as effect_emissions_t,
        effects.cost - coalesce(unserved.cost, 0) as effect_cost,
        effects.curtailment_avoided_mwh,
        coalesce(unserved.avoided_mwh, 0) as unserved_avoided_mwh,
        effects.spill_avoided_mwh,
        effects.lost_load_cost as effect_lost_load_cost,
        coalesce(unserved.emissions_t, 0) as unserved_emissions_t,
        coalesce(unserved.cost, 0) as unserved_cost
    from {{ source('raw', 'step_effects') }} as effects
    left join unserved using (run_id, region, technology, step)
)

select * from by_region
where run_id in {{ run_ids("purpose = 'scenario'") }}

union all by name

select
    run_id,
    technology,
    step,
    {% for measure in effect_measures() -%}
        sum({{ measure }}) as {{ measure }},
    {% endfor -%}
    sum(unserved_emissions_t) as unserved_emissions_t,
    sum(unserved_cost) as unserved_cost
from by_region
group by all
