with fleets as (
    select
        run_id,
        technology,
        level_mwh
    from {{ ref('int_fleets_summed') }}
    where is_booked and region is null and run_id in {{ run_ids("purpose = 'scenario'") }}
),

booked as (
    select * from {{ ref('int_steps_booked') }}
    where region is null
),

series as (
    select
        run_id,
        technology,
        list(coalesce(booked.charged_mwh, 0) order by steps.step) as charged_mwh,
        list(coalesce(booked.discharged_mwh, 0) order by steps.step) as discharged_mwh,
        list(coalesce(booked.emissions_charged_t, 0) order by steps.step) as emissions_charged_t
    from fleets
    inner join {{ ref('stg_steps') }} as steps using (run_id)
    left join booked using (run_id, technology, step)
    group by all
),

tracked as (
    select
        *,
        track_stored_emissions(
            fleets.level_mwh, series.charged_mwh, series.discharged_mwh, series.emissions_charged_t,
            methods.method = 'fifo'
        ) as tonnes
    from fleets
    inner join series using (run_id, technology)
    cross join (values ('weighted_average'), ('fifo')) as methods (method)
),

steps as (
    select
        run_id,
        technology,
        method,
        generate_subscripts(tonnes, 1)::integer as step,
        unnest(tracked.level_mwh[:-2]) as level_before_mwh,
        unnest(tracked.level_mwh[2:]) as level_mwh,
        least(list_min(tracked.level_mwh), 0) as empty_mwh,
        unnest(charged_mwh) as charged_mwh,
        unnest(discharged_mwh) as discharged_mwh,
        unnest(emissions_charged_t) as emissions_charged_t,
        unnest(tonnes, recursive := true)
    from tracked
)

select * from steps
where charged_mwh != 0 or discharged_mwh != 0 or lost_t != 0
