{{ config(materialized='view') }}

with main_carriers as (
    select
        run_id,
        technology,
        region,
        cycle,
        first(carrier order by round(energy_share, 9) desc, carrier asc)
        filter (where direction = 'charging') as charged_from,
        first(carrier order by round(energy_share, 9) desc, carrier asc)
        filter (where direction = 'displacement') as displaced
    from {{ ref('int_cycles_mixed') }}
    group by all
)

select
    runs.scenario,
    cycles.* exclude (run_id),
    main_carriers.charged_from,
    main_carriers.displaced,
    main_carriers.charged_from || ' displaces ' || main_carriers.displaced as label
from {{ ref('int_cycles_rated') }} as cycles
inner join {{ ref('stg_runs') }} as runs on cycles.run_id = runs.run_id
left join main_carriers
    on
        cycles.run_id = main_carriers.run_id
        and cycles.technology = main_carriers.technology
        and cycles.region is not distinct from main_carriers.region
        and cycles.cycle = main_carriers.cycle
where runs.purpose = 'scenario'
