with storage_steps as (
    select * from {{ source('marts', 'storage_steps') }}
)

select
    scenario,
    technology,
    date_trunc('month', starts_at) as month_starts_at,
    -sum(net_emissions_t) as abatement_t
from storage_steps
group by all
