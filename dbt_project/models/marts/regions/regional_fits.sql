with points as (
    select
        scenario,
        factors.technology,
        factors.acef_t_per_mwh,
        log10(if(regions.dci_t_per_mwh > 0, regions.dci_t_per_mwh, null)) as log_dci
    from {{ ref('regional_factors') }} as factors
    inner join {{ ref('regions') }} as regions using (scenario, region)
),

fits as (
    select
        scenario,
        technology,
        regr_count(acef_t_per_mwh, log_dci)::integer as regions,
        -- A line needs two regions that differ in DCI.
        regr_sxx(acef_t_per_mwh, log_dci) > 1e-12 as is_defined,
        regr_slope(acef_t_per_mwh, log_dci) as slope,
        regr_intercept(acef_t_per_mwh, log_dci) as intercept,
        regr_r2(acef_t_per_mwh, log_dci) as r_squared
    from points
    group by all
)

select
    scenario,
    technology,
    regions,
    if(is_defined, slope, null) as slope_t_per_mwh,
    if(is_defined, intercept, null) as intercept_t_per_mwh,
    if(is_defined, r_squared, null) as r_squared
from fits
order by scenario, technology
