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
),

moved_most as (
    select
        run_id,
        technology,
        region,
        {% for change in ['ran_more', 'ran_less'] -%}
            first(carrier order by round({{ change }}_mwh, 6) desc, carrier asc)
            filter (where {{ change }}_mwh > 1e-6) as {{ change }},
        {% endfor -%}
        cycle
    from {{ ref('int_cycle_effects_mixed') }}
    group by all
)

select
    runs.scenario,
    cycles.* exclude (run_id),
    main_carriers.charged_from,
    main_carriers.displaced,
    main_carriers.charged_from || ' displaces ' || main_carriers.displaced as label,
    moved_most.ran_more,
    moved_most.ran_less
from {{ ref('int_cycles_rated') }} as cycles
inner join {{ ref('stg_runs') }} as runs on cycles.run_id = runs.run_id
left join main_carriers
    on
        cycles.run_id = main_carriers.run_id
        and cycles.technology = main_carriers.technology
        and cycles.region is not distinct from main_carriers.region
        and cycles.cycle = main_carriers.cycle
left join moved_most
    on
        cycles.run_id = moved_most.run_id
        and cycles.technology = moved_most.technology
        and cycles.region is not distinct from moved_most.region
        and cycles.cycle = moved_most.cycle
where runs.purpose = 'scenario'
