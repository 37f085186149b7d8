select
    runs.scenario,
    built.removed,
    built.region,
    built.carrier,
    built.kind,
    built.capacity_mw - built.capacity_without_mw as capacity_change_mw,
    built.capacity_mwh - built.capacity_without_mwh as capacity_change_mwh,
    built.output_change_mwh,
    built.capital_cost_change,
    built.capacity_mw,
    built.capacity_without_mw
from {{ source('raw', 'long_run_capacities') }} as built
inner join {{ ref('stg_runs') }} as runs using (run_id)
order by runs.scenario, built.removed, built.region, built.carrier
