with margins as (
    select
        run_id,
        technology,
        region,
        generate_subscripts(earned, 1) as step,
        unnest(earned) - unnest(paid) as margin
    from {{ source('raw', 'fleets') }}
    where run_id in {{ run_ids("purpose = 'scenario' and prices_are_money") }}
),

booked as (
    select
        run_id,
        technology,
        region,
        step,
        {{ sum_bookings() }}
    from {{ ref('int_bookings_unnested') }}
    group by all
),

by_region as (
    select
        booked.*,
        margins.margin
    from booked
    left join margins using (run_id, technology, region, step)
)

select * from by_region
where run_id in {{ run_ids("purpose = 'scenario'") }}
union all by name
select
    run_id,
    technology,
    step,
    {% for measure in booked_measures() -%}
        sum({{ measure }}) as {{ measure }},
    {% endfor -%}
    sum(margin) as margin
from by_region
group by all
