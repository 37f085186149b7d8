with generation as (
    select
        run_id,
        region,
        sum(generation_mwh) as generation_mwh,
        sum(cost) as cost,
        sum(emissions_t) as emissions_t
    from {{ ref('int_generation_totalled') }}
    group by all
)

select
    run_id,
    region,
    regions.longitude,
    regions.latitude,
    {{ series_sum('regions.load_mwh', 'horizons.steps') }} as demand_mwh,
    {{ series_sum('regions.losses_mwh', 'horizons.steps') }} as losses_mwh,
    {{ series_sum('regions.unserved_mwh', 'horizons.steps') }} as unserved_mwh,
    coalesce(generation.generation_mwh, 0) as generation_mwh,
    coalesce(generation.cost, 0) as generation_cost,
    coalesce(generation.emissions_t, 0) as generation_emissions_t
from {{ source('raw', 'regions') }} as regions
inner join {{ ref('int_steps_gathered') }} as horizons using (run_id)
left join generation using (run_id, region)
