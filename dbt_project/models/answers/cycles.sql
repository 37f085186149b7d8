select
    scenario,
    cycles.technology,
    cycles.cycle,
    {{ best_figures() }},
    cycles.charged_mwh,
    cycles.discharged_mwh,
    cycles.started_at,
    cycles.ended_at,
    cycles.is_open,
    case
        when scenarios.has_effect then cycles.effect_quadrant
        when scenarios.has_real_costs then cycles.quadrant
    end as quadrant,
    if(scenarios.has_effect, cycles.ran_more, cycles.charged_from) as ran_more,
    if(scenarios.has_effect, cycles.ran_less, cycles.displaced) as ran_less
from {{ ref('system_cycles') }} as cycles
inner join {{ scenarios_with_basis() }} as scenarios using (scenario)
order by scenario, cycles.technology, cycles.cycle
