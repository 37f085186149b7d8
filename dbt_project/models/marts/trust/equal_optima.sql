with runs as (
    select
        *,
        max(objective_value) filter (where purpose = 'scenario')
            over (partition by scenario) as reported_value
    from {{ ref('int_runs_totalled') }}
    where purpose in ('scenario', 'equal_optimum')
    qualify bool_or(purpose = 'equal_optimum') over (partition by scenario)
)

select
    runs.scenario,
    coalesce(runs.optimum, 0) as optimum,
    factors.technology,
    runs.objective_value,
    {{ ratio('runs.objective_value - runs.reported_value', 'abs(runs.reported_value)') }}
        as objective_difference,
    runs.total_cost,
    runs.total_emissions_t,
    {{ factor_columns() }}
from runs
inner join {{ ref('int_factors_aggregated') }} as factors using (run_id)
where factors.region is null
order by runs.scenario, optimum, factors.turn
