{{ config(tags=['per_sample']) }}

select
    runs.sweep,
    runs.sample,
    cycles.technology,
    cycles.cycle,
    {{ cycle_columns() }}
from {{ ref('int_cycles_rated') }} as cycles
inner join {{ ref('stg_runs') }} as runs using (run_id)
where runs.purpose = 'sample'
order by runs.sweep, runs.sample, cycles.technology, cycles.cycle
