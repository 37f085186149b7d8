with fleet_steps as (
    select
        run_id,
        region,
        technology,
        generate_subscripts(charged_mwh, 1) as step,
        unnest(charged_mwh) as charged_mwh,
        unnest(discharged_mwh) as discharged_mwh
    from {{ source('raw', 'fleets') }}
)

select * from fleet_steps
where charged_mwh is distinct from 0 or discharged_mwh is distinct from 0
