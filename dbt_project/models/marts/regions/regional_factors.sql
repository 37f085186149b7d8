select
    runs.scenario,
    factors.region,
    factors.technology,
    {{ factor_columns() }},
    {{ long_run_cost('factors', ['run_id', 'technology']) }}
from {{ factors_with_known_costs() }} as factors
inner join {{ ref('stg_runs') }} as runs using (run_id)
where factors.region is not null
order by runs.scenario, factors.region, factors.turn
