-- Output changes by as much as the solver found. As booked, it changes by what storage loses.
{{ config(meta={'dagster': {'ref': {'name': 'carriers'}}}) }}

with parts as (
    select * from {{ ref('carriers') }}
),

totals as (
    select
        runs.scenario,
        changes.technology,
        sum(changes.output_change_mwh) as output_change_mwh,
        sum(abs(changes.output_change_mwh)) as gross_mwh
    from {{ source('raw', 'carrier_effects') }} as changes
    inner join {{ ref('stg_runs') }} as runs using (run_id)
    where runs.purpose = 'scenario'
    group by all
    union all
    select
        scenario,
        technology,
        charged_mwh - discharged_mwh as output_change_mwh,
        charged_mwh + discharged_mwh as gross_mwh
    from {{ ref('system_factors') }}
    where
        is_booked and scenario in (
            select scenario from {{ ref('stg_runs') }}
            where purpose = 'scenario' and run_id not in {{ runs_with_effect() }}
        )
)

{{ result_mismatches(
    ['scenario', 'technology'],
    ['output_change_mwh'],
    slack='1e-3 + 1e-6 * coalesce(totals.gross_mwh, 0)'
) }}
