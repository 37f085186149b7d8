{{ config(tags=['whole_warehouse']) }}

with sized as (
    select
        costs.*,
        samples.scenario,
        samples.currency,
        factors.power_mw,
        factors.efficiency,
        factors.capacity_mwh * factors.efficiency as deliverable_mwh,
        -factors.net_emissions_t * 8760 / samples.hours as annual_abatement_t,
        -factors.effect_emissions_t * 8760 / samples.hours as effect_annual_abatement_t,
        factors.acef_t_per_mwh,
        factors.effect_acef_t_per_mwh
    from {{ with_published(source('raw', 'sample_costs')) }} as costs
    inner join {{ with_published(ref('sweep_samples')) }} as samples using (sweep, sample)
    inner join {{ with_published(ref('sweep_factors')) }} as factors
        using (sweep, sample, technology)
),

priced as (
    select
        *,
        exchange_rate * (power_cost_per_mw * power_mw + energy_cost_per_mwh * deliverable_mwh)
            as capital_cost,
        {{ recovery_factor() }} as recovery_factor
    from sized
)

select
    sweep,
    sample,
    scenario,
    catalogue_technology,
    technology,
    currency,
    if(acef_t_per_mwh < 0, capital_cost * recovery_factor / annual_abatement_t, null)
        as abatement_cost_per_t,
    annual_abatement_t,
    capital_cost * recovery_factor as annual_capital_cost,
    capital_cost,
    power_mw,
    deliverable_mwh,
    {{ ratio('deliverable_mwh', 'power_mw') }} as duration_hours,
    efficiency,
    power_cost_per_mw,
    energy_cost_per_mwh,
    cost_currency,
    price_year,
    exchange_rate,
    lifetime_years,
    discount_rate,
    source,
    if(effect_acef_t_per_mwh < 0, capital_cost * recovery_factor / effect_annual_abatement_t, null)
        as effect_abatement_cost_per_t,
    effect_annual_abatement_t
from priced
order by sweep, sample
