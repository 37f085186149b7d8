select
    runs.scenario,
    factors.technology,
    {{ factor_columns() }},
    {{ long_run_cost('factors', ['run_id', 'technology']) }}
from {{ ref('int_factors_aggregated') }} as factors
inner join {{ ref('stg_runs') }} as runs using (run_id)
where runs.purpose = 'scenario' and factors.region is null
order by runs.scenario, factors.turn
