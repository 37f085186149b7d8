-- What was built more and less accounts for all of the change in capital cost.
{{ config(meta={'dagster': {'ref': {'name': 'long_run_capacity'}}}) }}

with parts as (
    select
        runs.run_id,
        built.removed,
        built.capital_cost_change,
        abs(built.capital_cost_change) as gross_capital_cost_change
    from {{ ref('long_run_capacity') }} as built
    inner join {{ ref('stg_runs') }} as runs using (scenario)
    where runs.purpose = 'scenario'
),

totals as (
    select
        run_id,
        removed,
        capital_cost_change
    from {{ source('raw', 'long_run_changes') }}
)

{{ mismatches(
    ['removed'], ['capital_cost_change'], slack='1e-2 + 1e-6 * coalesce(sum(gross_MEASURE), 0)'
) }}
