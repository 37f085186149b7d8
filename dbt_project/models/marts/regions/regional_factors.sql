select
    runs.scenario,
    factors.region,
    factors.technology,
    {{ factor_columns() }},
    {{ long_run_cost('factors', ['run_id', 'technology']) }}
from {{ ref('int_factors_aggregated') }} as factors
inner join {{ ref('stg_runs') }} as runs using (run_id)
where factors.region is not null
order by runs.scenario, factors.region, factors.turn
