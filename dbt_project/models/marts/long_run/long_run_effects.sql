with prices as (
    select
        run_id,
        fallbacks.region,
        horizons.steps,
        generators.emissions_t_per_mwh,
        {{ series_times('generators.cost_per_mwh', 'horizons.cost_weight') }} as weighted_cost
    from {{ source('raw', 'fallbacks') }} as fallbacks
    inner join {{ source('raw', 'generators') }} as generators using (run_id, generator)
    inner join {{ ref('int_steps_gathered') }} as horizons using (run_id)
    inner join {{ source('raw', 'long_runs') }} using (run_id)
    where generators.is_dispatchable
),

shortfalls as (
    select
        run_id,
        removed,
        sum(list_sum(unserved_mwh)) as mwh,
        sum({{ series_dot('unserved_mwh', 'weighted_cost', 'steps') }}) as cost,
        sum({{ series_dot('unserved_mwh', 'emissions_t_per_mwh', 'steps') }}) as emissions_t
    from {{ source('raw', 'long_run_shortfalls') }}
    left join prices using (run_id, region)
    group by all
),

changes as (
    select
        run_id,
        removed,
        planned.* exclude (run_id, removed, emissions_change_t, operating_cost_change),
        planned.emissions_change_t - coalesce(shortfalls.emissions_t, 0) as emissions_change_t,
        planned.operating_cost_change - coalesce(shortfalls.cost, 0) as operating_cost_change,
        coalesce(shortfalls.mwh, 0) as unserved_avoided_mwh
    from {{ source('raw', 'long_run_changes') }} as planned
    left join shortfalls using (run_id, removed)
),

summed as (
    select
        *,
        operating_cost_change + capital_cost_change as cost_change
    from changes
)

select
    runs.scenario,
    summed.removed,
    summed.emissions_change_t,
    summed.operating_cost_change,
    summed.capital_cost_change,
    summed.cost_change,
    summed.storage_capital_cost,
    summed.cost_change + summed.storage_capital_cost as net_cost_change,
    summed.lost_load_cost_change,
    summed.lost_load_change_mwh,
    summed.carbon_cost_change,
    summed.unserved_avoided_mwh,
    summed.spill_avoided_mwh,
    summed.emissions_change_t - operating.effect_emissions_t as building_emissions_t,
    summed.cost_change - operating.effect_cost - coalesce(operating.effect_lost_load_cost, 0)
        as building_cost,
    summed.is_capped,
    summed.optimality_gap,
    summed.cost_change_bound,
    long_runs.cost_weight,
    long_runs.emissions_weight
from summed
inner join {{ ref('stg_runs') }} as runs on summed.run_id = runs.run_id
inner join {{ source('raw', 'long_runs') }} as long_runs on summed.run_id = long_runs.run_id
left join {{ ref('effects') }} as operating
    on runs.scenario = operating.scenario and summed.removed = 'all'
order by runs.scenario, summed.removed
