select
    runs.scenario,
    points.technology,
    points.point,
    points.kind,
    points.carbon_weight,
    points.margin,
    points.emissions_t,
    points.charged_mwh,
    points.discharged_mwh,
    points.co2_basis
from {{ source('raw', 'frontier_points') }} as points
inner join {{ ref('stg_runs') }} as runs using (run_id)
where runs.purpose = 'scenario'
order by runs.scenario, points.technology, points.point
