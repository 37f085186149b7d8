{{ config(tags=['whole_warehouse']) }}

with scenarios as (
    select * from {{ with_published(ref('scenarios')) }}
)

select
    base.scenario as from_scenario,
    other.scenario as to_scenario,
    other.total_emissions_t - base.total_emissions_t as total_emissions_change_t,
    if(base.currency is not distinct from other.currency, other.total_cost - base.total_cost, null)
        as total_cost_change
from scenarios as base
inner join scenarios as other on base.scenario != other.scenario
order by base.scenario, other.scenario
