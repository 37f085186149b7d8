{{ config(materialized='view') }}

select
    run_id,
    unnest(bookings, recursive := true)
from {{ ref('int_dispatches_attributed') }}
