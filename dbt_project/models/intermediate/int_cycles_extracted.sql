with shares as (
    select
        run_id,
        fleets.technology,
        fleets.region,
        unnest(cycle_shares(fleets.level_mwh, runs.min_cycle_depth), recursive := true)
    from {{ ref('int_fleets_summed') }} as fleets
    inner join {{ ref('stg_runs') }} as runs using (run_id)
),

-- An idle step belongs to no cycle, and a cycle of idle steps is no cycle.
active as (
    select shares.*
    from shares
    inner join {{ ref('int_steps_booked') }} as booked
        on
            shares.run_id = booked.run_id
            and shares.technology = booked.technology
            and shares.region is not distinct from booked.region
            and shares.step = booked.step
)

select
    run_id,
    technology,
    region,
    dense_rank() over (partition by run_id, technology, region order by cycle)::integer as cycle,
    step::integer as step,
    share,
    is_residual,
    is_open
from active
