{{ config(tags=['appraisal']) }}

with dispatches as (
    select
        *,
        -- A gap bounds what was minimised. Without a gap, the tie-break settles the other too.
        case
            when optimality_gap = 0 then {{ var('solver_rounding') }} * abs(cost)
            when objective = 'cost' then optimality_gap * abs(cost + carbon_cost)
        end as cost_bound,
        case
            when optimality_gap = 0 then {{ var('solver_rounding') }} * abs(emissions_t)
            when objective = 'emissions' then optimality_gap * abs(emissions_t)
        end as emissions_bound_t
    from {{ with_published(source('raw', 'appraisal_dispatches')) }}
),

weights as (
    select
        appraisal,
        scenario,
        max(weight) / sum(max(weight)) over (partition by appraisal) as weight
    from dispatches
    group by appraisal, scenario
)

select
    appraisal,
    scenario,
    site,
    power_mw,
    hours,
    weights.weight,
    {% for total, change in [
        ('cost', 'cost_change'),
        ('emissions_t', 'emissions_change_t'),
        ('curtailment_mwh', 'curtailment_change_mwh'),
        ('unserved_mwh', 'unserved_change_mwh'),
        ('lost_load_cost', 'lost_load_cost_change'),
    ] -%}
        round(having_it.{{ total }} - lacking.{{ total }}, 9) + 0 as {{ change }},
    {% endfor -%}
    having_it.cost_bound + lacking.cost_bound + 1e-9 as cost_change_bound,
    having_it.emissions_bound_t + lacking.emissions_bound_t + 1e-9 as emissions_change_bound_t,
    having_it.margin,
    having_it.discharged_mwh,
    having_it.horizon_hours,
    having_it.cost_hours,
    having_it.objective,
    greatest(having_it.optimality_gap, lacking.optimality_gap) as optimality_gap,
    having_it.bus,
    having_it.longitude,
    having_it.latitude
from dispatches as having_it
inner join dispatches as lacking using (appraisal, scenario, site, power_mw, hours)
inner join weights using (appraisal, scenario)
where having_it.has_project and not lacking.has_project
