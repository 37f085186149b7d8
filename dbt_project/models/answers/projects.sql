{{ config(tags=['whole_warehouse']) }}

select
    appraisal,
    site,
    power_mw,
    hours,
    rank,
    is_best,
    emissions_change_t as emissions_t,
    cost_change as cost,
    annual_benefit,
    annual_capital_cost,
    benefit_cost_ratio,
    currency
from {{ ref('appraisal_summaries') }}
order by appraisal, power_mw, hours, rank, site
