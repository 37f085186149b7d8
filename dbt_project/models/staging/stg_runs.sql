{{ config(materialized='table') }}

select
    runs.*,
    dispatches.* exclude (run_id, has_costs),
    coalesce(dispatches.has_costs, signals.has_costs, true) as has_costs,
    -- A counterfactual is needed only for its totals, and a failed sample has no dispatch.
    runs.purpose != 'counterfactual' and runs.failure is null as is_attributed,
    -- Under an emissions objective, nodal prices are in tonnes. A meter's price is always money.
    coalesce(dispatches.objective, runs.merit_order) = 'cost'
    or dispatches.origin = 'metered' as prices_are_money
from {{ source('raw', 'runs') }} as runs
left join {{ source('raw', 'dispatches') }} as dispatches using (run_id)
left join {{ source('raw', 'signals') }} as signals using (run_id)
