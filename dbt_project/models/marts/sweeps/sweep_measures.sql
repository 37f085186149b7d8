{{ config(tags=['per_sample']) }}

with stress as (
    select
        run_id,
        booked.technology,
        sum(steps.stress_weight * booked.emissions_avoided_t) as avoided_t
    from {{ ref('int_steps_booked') }} as booked
    inner join {{ ref('int_steps_averaged') }} as steps using (run_id, step)
    where booked.region is null and steps.stress_weight > 0
    group by all
),

fleets as (
    select
        runs.sweep,
        runs.sample,
        factors.*,
        coalesce(stress.avoided_t, {{ when_idle('avoided_t', 'factors') }}) as stress_avoided_t
    from {{ ref('int_factors_aggregated') }} as factors
    inner join {{ ref('stg_runs') }} as runs using (run_id)
    left join stress using (run_id, technology)
    where runs.purpose = 'sample'
),

shares as (
    select
        *,
        {{ ratio('capacity_mwh', 'sum(capacity_mwh) over run') }} as capacity_share,
        {{ ratio('discharged_mwh', 'sum(discharged_mwh) over run') }} as discharge_share,
        {{ ratio('net_emissions_t', 'sum(net_emissions_t) over run') }} as abatement_share,
        {{ ratio('effect_emissions_t', 'sum(effect_emissions_t) over run') }} as effect_share,
        {{ ratio('stress_avoided_t', 'sum(stress_avoided_t) over run') }} as stress_share
    from fleets
    -- MWh of electricity and of heat have no common total.
    window run as (partition by run_id, is_booked, energy_of)
)

select
    sweep,
    sample,
    technology,
    first_value(technology) over turns as first_technology,
    first_value(capacity_share) over turns as first_capacity_share,
    capacity_share,
    active_hours,
    {{ ratio('discharged_mwh', 'capacity_mwh') }} as equivalent_cycles,
    {{ ratio('discharge_share', 'capacity_share') }} as normalised_utilisation,
    {{ ratio('abatement_share', 'capacity_share') }} as normalised_abatement,
    {{ factor('emissions_charged_t', 'charged_mwh') }} as chg_ci_t_per_mwh,
    {{ factor('emissions_avoided_t', 'charged_mwh') }} as dis_ci_t_per_mwh,
    {{ factor('-net_emissions_t', 'charged_mwh') }} as delta_ci_t_per_mwh,
    stress_share,
    {{ ratio('effect_share', 'capacity_share') }} as effect_normalised_abatement,
    {{ factor('-effect_emissions_t', 'charged_mwh') }} as effect_delta_ci_t_per_mwh
from shares
window turns as (partition by run_id order by turn)
order by sweep, sample, turn
