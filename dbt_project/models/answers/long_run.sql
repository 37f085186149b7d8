with planned as (
    select
        scenario,
        long_run.emissions_change_t,
        long_run.cost_change,
        long_run.building_emissions_t,
        long_run.building_cost,
        long_run.storage_capital_cost,
        operating.effect_emissions_t,
        operating.effect_cost,
        operating.effect_lost_load_cost
    from {{ ref('long_run_effects') }} as long_run
    left join {{ ref('effects') }} as operating using (scenario)
    where long_run.removed = 'all'
),

causes as (
    select
        scenario,
        'operating' as cause,
        effect_emissions_t as emissions_t,
        effect_cost as cost,
        0 as storage_capital_cost
    from planned
    where effect_cost is not null
    union all
    select
        scenario,
        'lost load' as cause,
        if(effect_emissions_t is null, null, 0) as emissions_t,
        effect_lost_load_cost as cost,
        0 as storage_capital_cost
    from planned
    where effect_lost_load_cost is not null
    union all
    select
        scenario,
        if(effect_cost is null, 'operating and building', 'building') as cause,
        if(effect_cost is null, emissions_change_t, building_emissions_t) as emissions_t,
        if(effect_cost is null, cost_change, building_cost) as cost,
        storage_capital_cost
    from planned
)

select
    causes.*,
    scenarios.currency
from causes
inner join {{ ref('scenarios') }} as scenarios using (scenario)
order by causes.scenario asc, causes.cause desc
