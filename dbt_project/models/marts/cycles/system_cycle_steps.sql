with shares as (
    select * from {{ ref('int_cycles_extracted') }}
    where region is null
),

booked as (
    select * from {{ ref('int_steps_booked') }}
    where region is null
)

select
    runs.scenario,
    technology,
    shares.cycle,
    step,
    shares.share,
    shares.share * booked.charged_mwh as charged_mwh,
    shares.share * booked.discharged_mwh as discharged_mwh
from shares
inner join booked using (run_id, technology, step)
inner join {{ ref('stg_runs') }} as runs using (run_id)
where runs.purpose = 'scenario'
order by runs.scenario, technology, shares.cycle, step
