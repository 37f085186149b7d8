with bookings as (
    select * from {{ ref('int_bookings_unnested') }}
    where run_id in {{ run_ids("purpose = 'scenario'") }}
),

-- Each booking belongs to a cycle of its region, and to one of the system.
scoped as (
    select * from bookings
    union all by name
    select * exclude (region) from bookings
),

mixed as (
    select
        shares.run_id,
        shares.technology,
        shares.region,
        shares.cycle,
        scoped.direction,
        scoped.carrier,
        sum(shares.share * scoped.energy_mwh) as energy_mwh,
        sum(shares.share * if(scoped.source = 'imported', scoped.energy_mwh, 0)) as imported_mwh,
        sum(shares.share * if(scoped.source = 'fallback', scoped.energy_mwh, 0)) as fallback_mwh,
        sum(shares.share * scoped.emissions_t) as emissions_t,
        sum(shares.share * scoped.cost) as cost
    from {{ ref('int_cycles_extracted') }} as shares
    inner join scoped
        on
            shares.run_id = scoped.run_id
            and shares.technology = scoped.technology
            and shares.region is not distinct from scoped.region
            and shares.step = scoped.step
    group by all
)

select
    *,
    energy_mwh / sum(energy_mwh) over (
        partition by run_id, technology, region, cycle, direction
    ) as energy_share
from mixed
