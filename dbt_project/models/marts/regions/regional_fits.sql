{% set parts = {
    'slope_t_per_mwh': 'regr_slope', 'intercept_t_per_mwh': 'regr_intercept', 'r_squared': 'regr_r2'
} %}

with points as (
    select
        scenario,
        factors.technology,
        factors.acef_t_per_mwh,
        factors.effect_acef_t_per_mwh,
        log10(if(regions.dci_t_per_mwh > 0, regions.dci_t_per_mwh, null)) as log_dci
    from {{ ref('regional_factors') }} as factors
    inner join {{ ref('regions') }} as regions using (scenario, region)
),

fits as (
    select
        scenario,
        technology,
        {% for prefix in ['', 'effect_'] -%}
            {% set pair = '(' ~ prefix ~ 'acef_t_per_mwh, log_dci)' -%}
            regr_count{{ pair }}::integer as {{ prefix }}regions,
            {% for name, regr in parts.items() -%}
                -- A line needs two regions that differ in DCI.
                if(regr_sxx{{ pair }} > 1e-12, {{ regr ~ pair }}, null) as {{ prefix ~ name }},
            {% endfor -%}
        {% endfor -%}
        count(*) as points
    from points
    group by all
)

select * exclude (points) from fits
order by scenario, technology
