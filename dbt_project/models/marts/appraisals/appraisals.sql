{{ config(tags=['whole_warehouse']) }}

with valued as (
    select
        compared.*,
        currency,
        if(co2_value = 0, 0, -co2_value * emissions_change_t) as co2_benefit,
        co2_benefit - cost_change as benefit,
        8760 * (co2_benefit / horizon_hours - cost_change / cost_hours) as annual_benefit,
        8760 * cost_change_bound / cost_hours
        + 8760 * co2_value * coalesce(emissions_change_bound_t, 0) / horizon_hours
            as annual_benefit_bound,
        power_mw * (power_cost_per_mw + hours * energy_cost_per_mwh) * {{ recovery_factor() }}
            as annual_capital_cost
    from {{ ref('int_projects_compared') }} as compared
    inner join {{ ref('appraisal_settings') }} using (appraisal)
)

select
    appraisal,
    scenario,
    site,
    power_mw,
    hours,
    weight,
    rank,
    tied_sites,
    cost_change,
    cost_change_bound,
    emissions_change_t,
    emissions_change_bound_t,
    curtailment_change_mwh,
    unserved_change_mwh,
    lost_load_cost_change,
    discharged_mwh,
    margin,
    benefit,
    annual_benefit,
    annual_benefit_bound,
    8760 * emissions_change_t / horizon_hours as annual_emissions_change_t,
    annual_capital_cost,
    {{ ratio('annual_benefit', 'annual_capital_cost') }} as benefit_cost_ratio,
    currency,
    horizon_hours,
    objective,
    optimality_gap,
    bus,
    longitude,
    latitude
from {{ with_ranks('valued', ['appraisal', 'scenario', 'power_mw', 'hours']) }}
order by appraisal, scenario, power_mw, hours, rank, site
