select
    scenario,
    factors.technology,
    factors.region,
    {{ best_figures() }},
    scenarios.currency,
    factors.charged_mwh,
    factors.discharged_mwh,
    factors.unserved_avoided_mwh,
    factors.power_mw,
    factors.capacity_mwh,
    coalesce(factors.energy_of, 'electricity') as energy_of
from {{ ref('regional_factors') }} as factors
inner join {{ scenarios_with_basis() }} as scenarios using (scenario)
order by scenario, factors.turn, factors.region
