{{ config(tags=['per_sample']) }}

select
    sweep,
    sample,
    scenario,
    coalesce(failure, 'solved') as status,
    failure_reason as reason,
    objective,
    currency,
    total_cost,
    total_emissions_t,
    generation_cost,
    generation_emissions_t,
    unserved_mwh,
    hours,
    solver_status,
    optimality_gap,
    solve_seconds,
    input_hash,
    result_hash,
    built_at
from {{ ref('int_runs_totalled') }}
where purpose = 'sample'
order by sweep, sample
