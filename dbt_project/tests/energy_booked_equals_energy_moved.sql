-- In every step, each fleet's bookings add up to what it charged and discharged.
{{ config(meta={'dagster': {'ref': {'name': 'int_bookings_unnested'}}}) }}

with parts as (
    select
        run_id,
        technology,
        region,
        step,
        if(direction = 'charging', energy_mwh, 0) as charged_mwh,
        if(direction = 'displacement', energy_mwh, 0) as discharged_mwh
    from {{ ref('int_bookings_unnested') }}
),

totals as (
    select
        fleet_steps.run_id,
        fleet_steps.technology,
        fleet_steps.region,
        fleet_steps.step,
        fleet_steps.charged_mwh,
        fleet_steps.discharged_mwh,
        steps.hours
    from {{ ref('stg_fleet_steps') }} as fleet_steps
    inner join {{ source('raw', 'steps') }} as steps using (run_id, step)
    where fleet_steps.run_id in (select run_id from {{ ref('stg_runs') }} where is_attributed)
)

-- Power under 1e-6 MW is solver noise, and is not booked.
{{ mismatches(
    ['technology', 'region', 'step'],
    ['charged_mwh', 'discharged_mwh'],
    slack='1e-6 * coalesce(max(hours), 0)'
) }}
