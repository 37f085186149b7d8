-- Regional and system cycles cut the steps differently, but must come to the same totals.
{{ config(meta={'dagster': {'ref': {'name': 'int_factors_aggregated'}}}) }}

with parts as (
    select * from {{ ref('int_factors_aggregated') }}
    where region is not null
),

totals as (
    select * from {{ ref('int_factors_aggregated') }}
    where
        region is null
        and run_id in {{ run_ids("purpose = 'scenario'") }}
)

{{ mismatches(['technology'], booked_measures()) }}
