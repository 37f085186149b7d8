with totals as (
    select
        run_id,
        count(*) as regions,
        sum(demand_mwh) as demand_mwh,
        sum(losses_mwh) as losses_mwh,
        sum(unserved_mwh) as unserved_mwh,
        sum(generation_mwh) as generation_mwh,
        sum(generation_cost) as generation_cost,
        sum(generation_emissions_t) as generation_emissions_t
    from {{ ref('int_regions_totalled') }}
    group by run_id
)

select
    runs.*,
    horizons.* exclude (run_id, step_hours, cost_weight),
    totals.* exclude (run_id),
    totals.generation_cost + coalesce(runs.other_cost, 0) as total_cost,
    totals.generation_emissions_t + coalesce(runs.other_emissions_t, 0) as total_emissions_t,
    {{ ratio('totals.generation_emissions_t', 'totals.generation_mwh') }} as gci_t_per_mwh
from {{ ref('stg_runs') }} as runs
left join {{ ref('int_steps_gathered') }} as horizons using (run_id)
left join totals using (run_id)
