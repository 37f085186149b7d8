select
    scenario,
    steps.technology,
    steps.step,
    {{ best_figures() }},
    steps.charged_mwh,
    steps.discharged_mwh,
    steps.starts_at,
    {{ local_time('steps.starts_at', 'scenarios.time_zone') }} as local_starts_at
from {{ ref('storage_steps') }} as steps
inner join {{ scenarios_with_basis() }} as scenarios using (scenario)
order by scenario, steps.technology, steps.step
