-- The long-run costs of the system's cycles add up to the change from all storage, less the stored
-- rest. So do those of the regions' cycles. int_effect_warnings_raised bounds the rest itself.
{{ config(meta={'dagster': {'ref': {'name': 'int_long_run_costs_shared'}}}) }}

with parts as (
    select
        run_id,
        long_run_cost,
        region is null as is_system,
        abs(long_run_cost) as gross_long_run_cost
    from {{ ref('int_long_run_costs_shared') }}
),

totals as (
    select
        run_id,
        unnest([true, false]) as is_system,
        changes.operating_cost_change + changes.capital_cost_change
        - long_runs.unexplained_cost as long_run_cost
    from {{ source('raw', 'long_runs') }} as long_runs
    inner join {{ source('raw', 'long_run_changes') }} as changes using (run_id)
    where long_runs.method = 'cycles' and changes.removed = 'all'
)

{{ mismatches(
    ['is_system'], ['long_run_cost'], slack='1e-3 + 1e-6 * coalesce(sum(gross_MEASURE), 0)'
) }}
