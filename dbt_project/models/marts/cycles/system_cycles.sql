select
    scenario,
    technology,
    cycle,
    {{ cycle_columns() }},
    margin,
    margin_per_mwh,
    charged_from,
    displaced,
    label,
    ran_more,
    ran_less,
    {{ long_run_cost('cycles', ['scenario', 'technology', 'cycle']) }}
from {{ ref('int_cycles_labelled') }} as cycles
where region is null
order by scenario, technology, cycle
