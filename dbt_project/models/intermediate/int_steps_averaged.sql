with totals as (
    select
        run_id,
        unnest(steps, recursive := true)
    from {{ ref('int_dispatches_attributed') }}
),

rated as (
    select
        run_id,
        step,
        steps.starts_at,
        steps.ends_at,
        steps.hours,
        totals.* exclude (run_id, step),
        -- Rounded, so that time and not rounding error breaks ties.
        round(totals.emissions_t / nullif(steps.hours, 0), 6) as emissions_t_per_hour
    from totals
    inner join {{ ref('stg_steps') }} as steps using (run_id, step)
),

ranked as (
    select
        *,
        {{ var('stress_share_of_hours') }} * sum(hours) over (partition by run_id) as stress_hours,
        sum(hours) over (
            partition by run_id order by emissions_t_per_hour desc nulls last, step asc
        ) - hours as worse_hours
    from rated
)

select
    * exclude (emissions_t_per_hour, stress_hours, worse_hours),
    {{ ratio('emissions_t', 'generation_mwh') }} as aef_t_per_mwh,
    {{ ratio('cost', 'generation_mwh') }} as average_cost_per_mwh,
    -- The step on the boundary counts in part.
    {{ ratio('least(greatest(stress_hours - worse_hours, 0), hours)', 'hours') }} as stress_weight
from ranked
