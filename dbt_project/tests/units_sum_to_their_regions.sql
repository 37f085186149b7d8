-- The effects of a region's units add up to the effect of its cycles.
{{ config(meta={'dagster': {'ref': {'name': 'unit_effects'}}}) }}

with parts as (
    select * from {{ ref('unit_effects') }}
),

totals as (
    select
        factors.*,
        {{ rounding_of_effects('effects', 'effect_') }} as rounding
    from {{ ref('regional_factors') }} as factors
    inner join {{ ref('effects') }} as effects using (scenario)
    where effects.method != 'none'
)

{{ result_mismatches(
    ['scenario', 'technology', 'region'],
    ['effect_emissions_t', 'effect_cost', 'effect_lost_load_cost', 'unserved_avoided_mwh'],
    slack="coalesce(totals.rounding['MEASURE'], 1e-6)"
) }}
