-- Supply adds up to each region's generation, and storage exchanges to each region's bookings.
{{ config(meta={'dagster': {'ref': {'name': 'int_exchanges_unnested'}}}) }}

with parts as (
    select
        run_id,
        direction,
        technology,
        if(direction = 'supply', from_region, to_region) as region,
        energy_mwh
    from {{ ref('int_exchanges_unnested') }}
),

totals as (
    select
        run_id,
        direction,
        technology,
        region,
        energy_mwh,
        0 as noise_mwh
    from {{ ref('int_bookings_unnested') }}
    where source != 'fallback'
    union all by name
    select
        generation.run_id,
        'supply' as direction,
        generation.region,
        generation.generation_mwh as energy_mwh,
        1e-6 * generation.generators * horizons.hours as noise_mwh
    from {{ ref('int_generation_totalled') }} as generation
    inner join {{ ref('int_steps_gathered') }} as horizons using (run_id)
    where generation.run_id in {{ run_ids("is_attributed") }}
)

{{ mismatches(
    ['direction', 'technology', 'region'],
    ['energy_mwh'],
    slack='1e-6 + coalesce(sum(noise_mwh), 0)'
) }}
