{{ config(materialized='view') }}

select
    run_id,
    unnest(exchanges, recursive := true)
from {{ ref('int_dispatches_attributed') }}
