-- What the cycles lost is the highest margin on the frontier less the margin that was booked.
{{ config(meta={'dagster': {'ref': {'name': 'cycle_losses'}}}) }}

with lost as (
    select
        scenario,
        technology,
        sum(lost_margin) as lost_margin
    from {{ ref('cycle_losses') }}
    group by all
),

earned as (
    select
        scenario,
        technology,
        sum(margin) as margin
    from {{ ref('system_cycles') }}
    group by all
),

best as (
    select
        scenario,
        technology,
        max(margin) as margin
    from {{ ref('frontiers') }}
    where kind = 'optimum' and margin is not null
    group by all
)

select
    scenario,
    technology,
    lost.lost_margin,
    best.margin - earned.margin as gap
from best
left join lost using (scenario, technology)
left join earned using (scenario, technology)
where
    not coalesce(
        abs(lost.lost_margin - gap) <= 1e-4 * (1 + abs(best.margin) + abs(earned.margin)), false
    )
