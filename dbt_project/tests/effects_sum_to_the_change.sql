-- The cycles' effects add up to the dispatch with all storage less the dispatch with none. Only a
-- numerical integral may store a remainder, and effects_leave_little_unexplained bounds that.
{{ config(meta={'dagster': {'ref': {'name': 'int_cycle_effects_totalled'}}}) }}

with parts as (
    select
        run_id,
        effect_emissions_t,
        effect_cost,
        unserved_avoided_mwh,
        -- A null passes only where lost load has no price.
        coalesce(
            effect_lost_load_cost,
            if(run_id in {{ runs_with_effect('lost_load_cost_change is null') }}, 0, null)
        ) as effect_lost_load_cost
    from {{ ref('int_cycle_effects_totalled') }}
    where region is null
),

totals as (
    select
        run_id,
        emissions_change_t - if(points is null, 0, unexplained_emissions_t) as effect_emissions_t,
        cost_change - if(points is null, 0, unexplained_cost) as effect_cost,
        unserved_avoided_mwh - if(points is null, 0, unexplained_unserved_mwh)
            as unserved_avoided_mwh,
        coalesce(lost_load_cost_change - if(points is null, 0, unexplained_lost_load_cost), 0)
            as effect_lost_load_cost
    from {{ source('raw', 'effects') }}
    where method is distinct from 'none'

    union all by name

    -- Those totals give unserved demand no cost or CO2, and the cycles give it the fallback's.
    select
        run_id,
        -unserved_emissions_t as effect_emissions_t,
        -unserved_cost as effect_cost,
        0 as unserved_avoided_mwh,
        0 as effect_lost_load_cost,
        steps.effect_emissions_t as gross_effect_emissions_t,
        steps.effect_cost as gross_effect_cost,
        steps.unserved_avoided_mwh as gross_unserved_avoided_mwh,
        abs(steps.effect_lost_load_cost) + abs(steps.effect_cost) as gross_effect_lost_load_cost
    from {{ ref('int_step_effects_summed') }} as steps
    where region is null
)

-- A change is a small difference of large parts, so the slack is a share of those.
{{ mismatches(
    [],
    ['effect_emissions_t', 'effect_cost', 'unserved_avoided_mwh', 'effect_lost_load_cost'],
    slack='1e-3 + 1e-6 * coalesce(sum(abs(gross_MEASURE)), 0)'
) }}
