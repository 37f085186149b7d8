select
    runs.scenario,
    mix.region,
    mix.* exclude (run_id, region),
    {{ signed_bookings() }}
from {{ ref('int_cycles_mixed') }} as mix
inner join {{ ref('stg_runs') }} as runs using (run_id)
where mix.region is not null
order by runs.scenario, mix.region, mix.technology, mix.cycle, mix.direction, mix.carrier
