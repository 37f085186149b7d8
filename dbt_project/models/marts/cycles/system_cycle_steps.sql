with shares as (
    select * from {{ ref('int_cycles_extracted') }}
    where region is null
),

booked as (
    select * from {{ ref('int_steps_booked') }}
    where region is null
),

effects as (
    select * from {{ ref('int_step_effects_summed') }}
    where region is null
)

select
    runs.scenario,
    technology,
    shares.cycle,
    step,
    shares.share,
    shares.share * booked.charged_mwh as charged_mwh,
    shares.share * booked.discharged_mwh as discharged_mwh,
    coalesce(shares.share * effects.effect_emissions_t, {{ effect_when_idle('emissions_t') }})
        as effect_emissions_t,
    coalesce(shares.share * effects.effect_cost, {{ effect_when_idle('cost') }}) as effect_cost,
    coalesce(shares.share * effects.effect_lost_load_cost, {{ effect_when_idle('lost_load_cost') }})
        as effect_lost_load_cost
from shares
inner join booked using (run_id, technology, step)
inner join {{ ref('stg_runs') }} as runs using (run_id)
left join effects using (run_id, technology, step)
where runs.purpose = 'scenario'
order by runs.scenario, technology, shares.cycle, step
