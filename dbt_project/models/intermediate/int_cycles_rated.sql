with cycles as (
    select
        *,
        emissions_charged_t - emissions_avoided_t as net_emissions_t,
        cost_charged - cost_avoided as net_cost,
        -- An open cycle has not given back what it took, so it gets no factors.
        if(is_open, null, discharged_mwh) as rated_mwh
    from {{ ref('int_cycles_totalled') }}
),

rated as (
    select
        *,
        {{ factor('net_emissions_t', 'rated_mwh') }} as cef_t_per_mwh,
        {{ factor('net_cost', 'rated_mwh') }} as ccf_per_mwh,
        {{ side_factors('if(is_open, null, charged_mwh)', 'rated_mwh') }},
        {{ factor('net_emissions_by_aef_t', 'rated_mwh') }} as cef_by_aef_t_per_mwh,
        {{ factor('net_emissions_by_mef_t', 'rated_mwh') }} as cef_by_mef_t_per_mwh,
        {{ factor('net_cost_by_aef', 'rated_mwh') }} as ccf_by_aef_per_mwh,
        {{ factor('net_cost_by_mef', 'rated_mwh') }} as ccf_by_mef_per_mwh,
        {{ factor('margin', 'rated_mwh') }} as margin_per_mwh
    from cycles
)

select
    * exclude (
        rated_mwh, net_emissions_by_aef_t, net_emissions_by_mef_t, net_cost_by_aef, net_cost_by_mef
    ),
    case
        when ccf_per_mwh > 0 and cef_t_per_mwh > 0 then 1
        when ccf_per_mwh <= 0 and cef_t_per_mwh > 0 then 2
        when ccf_per_mwh > 0 and cef_t_per_mwh <= 0 then 3
        when ccf_per_mwh <= 0 and cef_t_per_mwh <= 0 then 4
    end as quadrant
from rated
