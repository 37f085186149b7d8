with attributed as (
    select
        run_id,
        attribute_dispatch(dispatch, technologies, merit_order, carbon_price, headroom) as found
    from {{ ref('int_dispatches_packed') }}
)

select
    run_id,
    unnest(found)
from attributed
