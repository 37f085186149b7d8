with steps as (
    select
        run_id,
        technology,
        region,
        step,
        sum(cost) as cost
    from {{ source('raw', 'long_run_steps') }}
    group by grouping sets ((run_id, technology, region, step), (run_id, technology, step))
),

fleets as (
    select
        run_id,
        runs.scenario,
        fleets.technology,
        fleets.region
    from {{ ref('int_fleets_summed') }} as fleets
    inner join {{ ref('stg_runs') }} as runs using (run_id)
    inner join {{ source('raw', 'long_runs') }} as long_runs using (run_id)
    where long_runs.method = 'cycles'
)

select
    fleets.run_id,
    fleets.scenario,
    fleets.technology,
    fleets.region,
    shares.cycle,
    sum(if(steps.step is null, 0, shares.share * steps.cost)) as long_run_cost
from fleets
left join {{ ref('int_cycles_extracted') }} as shares
    on
        fleets.run_id = shares.run_id
        and fleets.technology = shares.technology
        and fleets.region is not distinct from shares.region
left join steps
    on
        shares.run_id = steps.run_id
        and shares.technology = steps.technology
        and shares.region is not distinct from steps.region
        and shares.step = steps.step
group by all
