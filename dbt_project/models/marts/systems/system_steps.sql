-- Without `materialized`, DuckDB takes minutes over the joins of a few hourly years.
with loads as materialized (
    select
        runs.scenario,
        regions.region,
        unnest(range(1, horizons.steps + 1)) as step,
        unnest(list_resize(regions.load_mwh, horizons.steps, regions.load_mwh[1])) as load_mwh
    from {{ source('raw', 'regions') }} as regions
    inner join {{ ref('stg_runs') }} as runs using (run_id)
    inner join {{ ref('int_steps_gathered') }} as horizons using (run_id)
    where runs.purpose = 'scenario'
),

rates as materialized (
    select
        scenario,
        step,
        weighted_avg(rates.marginal_cost_per_mwh, loads.load_mwh) as effect_marginal_cost_per_mwh,
        weighted_avg(rates.marginal_emissions_t_per_mwh, loads.load_mwh) as effect_mef_t_per_mwh
    from {{ ref('marginal_rates') }} as rates
    inner join loads using (scenario, region, step)
    where loads.load_mwh > 0
    group by all
)

select
    runs.scenario,
    steps.* exclude (run_id),
    rates.effect_marginal_cost_per_mwh,
    rates.effect_mef_t_per_mwh
from {{ blanked_for_signals(
    ref('int_steps_averaged'), ['generation_mwh', 'cost', 'emissions_t', 'stress_weight']
) }} as steps
inner join {{ ref('stg_runs') }} as runs using (run_id)
left join rates using (scenario, step)
where runs.purpose = 'scenario'
order by runs.scenario, steps.step
