with losses as (
    select
        run_id,
        technology,
        generate_subscripts(coalesce(margin, emissions_t), 1) as step,
        unnest(margin) as margin,
        unnest(emissions_t) as emissions_t
    from {{ source('raw', 'frontier_losses') }}
),

shares as (
    select * from {{ ref('int_cycles_extracted') }}
    where region is null and run_id in (select run_id from losses)
),

active as (
    select distinct
        run_id,
        technology,
        step,
        step as active_step
    from shares
),

-- An idle step is in no cycle. It counts with the next step that is, or at the end with the last.
waiting as (
    select
        losses.*,
        active.active_step is null as is_idle,
        coalesce(
            min(active.active_step) over (
                partition by run_id, technology order by step desc
            ),
            max(active.active_step) over (partition by run_id, technology)
        ) as active_step
    from losses
    left join active using (run_id, technology, step)
)

select
    runs.scenario,
    waiting.technology,
    shares.cycle,
    sum(shares.share * waiting.margin) as lost_margin,
    sum(shares.share * waiting.margin * waiting.is_idle::integer) as lost_margin_while_idle,
    sum(shares.share * waiting.emissions_t) as avoidable_emissions_t
from waiting
inner join shares
    on
        waiting.run_id = shares.run_id
        and waiting.technology = shares.technology
        and waiting.active_step = shares.step
inner join {{ ref('stg_runs') }} as runs on waiting.run_id = runs.run_id
where runs.purpose = 'scenario'
group by all
order by runs.scenario, waiting.technology, shares.cycle
