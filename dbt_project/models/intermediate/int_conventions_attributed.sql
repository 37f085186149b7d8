with dispatches as (
    select * from {{ ref('int_dispatches_packed') }}
    where purpose = 'scenario'
),

variants as (
    select
        dispatches.* exclude (technologies, headroom),
        variants.is_reversed,
        if(variants.is_reversed, list_reverse(technologies), technologies) as technologies,
        if(variants.is_reversed = (headroom = 'available'), 'available', 'efficiency_derated')
            as headroom
    from dispatches
    cross join (values (false), (true)) as variants (is_reversed)
),

attributed as (
    select
        run_id,
        if(is_reversed, 'reverse_order', headroom || '_headroom') as convention,
        attribute_dispatch(dispatch, technologies, merit_order, carbon_price, headroom) as found
    from variants
),

bookings as (
    select
        run_id,
        convention,
        unnest(found.bookings, recursive := true)
    from attributed
)

select
    run_id,
    technology,
    convention,
    {{ sum_bookings() }}
from bookings
group by all
