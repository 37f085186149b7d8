{{ config(tags=['per_sample']) }}

select
    runs.sweep,
    runs.sample,
    parameters.parameter,
    parameters.value
from {{ source('raw', 'parameters') }} as parameters
inner join {{ ref('stg_runs') }} as runs using (run_id)
where runs.purpose = 'sample'
order by runs.sweep, runs.sample, parameters.parameter
