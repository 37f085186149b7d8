{{ config(tags=['per_sample']) }}

select
    runs.sweep,
    runs.sample,
    factors.technology,
    {{ factor_columns() }}
from {{ ref('int_factors_aggregated') }} as factors
inner join {{ ref('stg_runs') }} as runs using (run_id)
where runs.purpose = 'sample'
order by runs.sweep, runs.sample, factors.turn
