with generators as (
    select
        generators.*,
        horizons.steps,
        {{ series_times('generators.cost_per_mwh', 'horizons.cost_weight') }} as weighted_cost
    from {{ source('raw', 'generators') }} as generators
    inner join {{ ref('int_steps_gathered') }} as horizons using (run_id)
)

select
    run_id,
    region,
    carrier,
    count(*) as generators,
    sum(capacity_mw) as capacity_mw,
    sum({{ series_sum('output_mwh', 'steps') }}) as generation_mwh,
    sum({{ series_dot('output_mwh', 'weighted_cost', 'steps') }}) as cost,
    sum({{ series_dot('output_mwh', 'emissions_t_per_mwh', 'steps') }}) as emissions_t
from generators
group by all
