{{ config(tags=['whole_warehouse']) }}
{% set bins = var('capacity_share_bins') %}

with binned as (
    select
        * exclude (sample, capacity_share, first_capacity_share),
        least(floor(round(first_capacity_share * {{ bins }}, 9)), {{ bins }} - 1) as bin
    from {{ with_published(ref('sweep_measures')) }}
    where first_capacity_share is not null
),

readings as (
    select * from binned
    unpivot (reading for measure in (columns(* exclude (sweep, technology, first_technology, bin))))
)

select
    sweep,
    technology,
    measure,
    bin / {{ bins }} as share_from,
    (bin + 1) / {{ bins }} as share_to,
    min(first_technology) as first_technology,
    count(*) as samples,
    avg(reading) as mean,
    quantile_cont(reading, 0.05) as p05,
    quantile_cont(reading, 0.25) as p25,
    quantile_cont(reading, 0.5) as median,
    quantile_cont(reading, 0.75) as p75,
    quantile_cont(reading, 0.95) as p95
from readings
group by sweep, technology, measure, bin
order by sweep, technology, measure, bin
