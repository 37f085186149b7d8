{{ config(tags=['whole_warehouse']) }}

with results as (
    select
        scenario,
        coalesce(scenarios.currency, '') as currency_key,
        scenarios.total_emissions_t,
        scenarios.total_cost,
        -- The periods of one network are different systems.
        concat(scenarios.system_hash, '/', scenarios.part) as system_key,
        struct_pack(
            objective := coalesce(scenarios.objective, scenarios.merit_order),
            carbon_price := coalesce(scenarios.carbon_price, 0)
        ) as aim,
        factors.* exclude (scenario)
    from {{ with_published(ref('scenarios')) }} as scenarios
    inner join {{ with_published(ref('system_factors')) }} as factors using (scenario)
)

select
    base.scenario as from_scenario,
    other.scenario as to_scenario,
    base.technology,
    case
        when base.system_key = other.system_key and base.aim = other.aim then 'neither'
        when base.system_key = other.system_key then 'retuning'
        when base.aim = other.aim then 'structural'
        else 'both'
    end as kind,
    other.acef_t_per_mwh - base.acef_t_per_mwh as acef_change_t_per_mwh,
    if(base.currency_key = other.currency_key, other.accf_per_mwh - base.accf_per_mwh, null)
        as accf_change_per_mwh,
    other.discharged_mwh - base.discharged_mwh as discharged_change_mwh,
    {% for quadrant in [1, 2, 3, 4] -%}
        other.quadrant_{{ quadrant }}_share - base.quadrant_{{ quadrant }}_share
            as quadrant_{{ quadrant }}_share_change,
    {% endfor -%}
    other.total_emissions_t - base.total_emissions_t as total_emissions_change_t,
    if(base.currency_key = other.currency_key, other.total_cost - base.total_cost, null)
        as total_cost_change,
    other.effect_acef_t_per_mwh - base.effect_acef_t_per_mwh as effect_acef_change_t_per_mwh,
    if(
        base.currency_key = other.currency_key,
        other.effect_accf_per_mwh - base.effect_accf_per_mwh,
        null
    ) as effect_accf_change_per_mwh,
    {% for quadrant in [1, 2, 3, 4] -%}
        other.effect_quadrant_{{ quadrant }}_energy_share
        - base.effect_quadrant_{{ quadrant }}_energy_share
            as effect_quadrant_{{ quadrant }}_energy_share_change,
    {% endfor -%}
    other.effect_emissions_t - base.effect_emissions_t as effect_emissions_change_t,
    if(base.currency_key = other.currency_key, other.effect_cost - base.effect_cost, null)
        as effect_cost_change
from results as base
inner join results as other
    on base.technology = other.technology and base.scenario != other.scenario
order by base.scenario, other.scenario, base.turn
