select
    runs.scenario,
    step,
    steps.starts_at,
    bookings.* exclude (run_id, step),
    {{ signed_bookings() }}
from {{ ref('int_bookings_unnested') }} as bookings
inner join {{ ref('stg_runs') }} as runs using (run_id)
inner join {{ ref('stg_steps') }} as steps using (run_id, step)
where runs.purpose = 'scenario'
order by runs.scenario, step
