select
    runs.scenario,
    factors.technology,
    {{ factor_columns() }},
    {{ long_run_cost('factors', ['run_id', 'technology']) }}
from {{ factors_with_known_costs() }} as factors
inner join {{ ref('stg_runs') }} as runs using (run_id)
where runs.purpose = 'scenario' and factors.region is null
order by runs.scenario, factors.turn
