-- The causes add up to the long-run effect. Building is the rest, and would hide a fault in the
-- others, so those must also add up to the operating effect of the cycles.
{{ config(meta={'dagster': {'ref': {'name': 'long_run'}}}) }}

with parts as (
    select
        *,
        'all' as causes
    from {{ ref('long_run') }}
    union all
    select
        *,
        'operating' as causes
    from {{ ref('long_run') }}
    where cause in ('operating', 'lost load')
),

planned as (
    select
        scenario,
        'all' as causes,
        emissions_change_t as emissions_t,
        cost_change as cost,
        storage_capital_cost
    from {{ ref('long_run_effects') }}
    where removed = 'all'
),

operated as (
    select
        scenario,
        'operating' as causes,
        sum(effect_emissions_t) as emissions_t,
        sum(effect_cost + coalesce(effect_lost_load_cost, 0)) as cost,
        0 as storage_capital_cost
    from {{ ref('system_factors') }}
    where effect_cost is not null and scenario in (select scenario from planned)
    group by all
),

totals as (
    select
        *,
        {{ rounding_of_effects('effects') }} as rounding
    from (
        select * from planned
        union all
        select * from operated
    ) as expected
    left join {{ ref('effects') }} as effects using (scenario)
)

{{ result_mismatches(
    ['scenario', 'causes'],
    ['emissions_t', 'cost', 'storage_capital_cost'],
    slack="coalesce(totals.rounding['MEASURE'], 1e-6)"
) }}
