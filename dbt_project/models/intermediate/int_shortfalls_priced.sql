{{ config(materialized='view') }}

with scenarios as (
    select * from {{ ref('stg_runs') }}
    qualify
        purpose = 'scenario' and bool_or(purpose = 'counterfactual') over (partition by scenario)
),

-- A scenario and its counterfactuals are priced alike, at the scenario's stand-ins.
prices as (
    select
        scenarios.scenario,
        fallbacks.region,
        horizons.steps,
        generators.emissions_t_per_mwh,
        {{ series_times('generators.cost_per_mwh', 'horizons.cost_weight') }} as weighted_cost
    from scenarios
    inner join {{ ref('int_steps_gathered') }} as horizons using (run_id)
    inner join {{ source('raw', 'fallbacks') }} as fallbacks using (run_id)
    inner join {{ source('raw', 'generators') }} as generators using (run_id, generator)
)

select
    run_id,
    sum({{ series_dot('regions.unserved_mwh', 'prices.weighted_cost', 'prices.steps') }}) as cost,
    sum({{ series_dot('regions.unserved_mwh', 'prices.emissions_t_per_mwh', 'prices.steps') }})
        as emissions_t
from {{ ref('stg_runs') }} as runs
inner join {{ source('raw', 'regions') }} as regions using (run_id)
inner join prices using (scenario, region)
where runs.purpose in ('scenario', 'counterfactual')
group by run_id
