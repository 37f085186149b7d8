with runs as (
    select * from {{ ref('stg_runs') }}
    where purpose = 'scenario'
),

signals_alone as (
    select * from {{ source('raw', 'signals') }}
    where is_alone
),

fleets as (
    select
        -- With a signal alone there is no stack, and so nothing to choose.
        if(alone.is_alone, coalesce(alone.kind || '_signal', 'price'), runs.headroom || '_headroom')
            as reported,
        alone.is_alone is not null as is_from_a_signal,
        runs.scenario,
        factors.*
    from {{ ref('int_factors_aggregated') }} as factors
    inner join runs using (run_id)
    left join signals_alone as alone using (run_id)
    where factors.region is null and factors.is_booked
),

totals as (
    select
        run_id,
        technology,
        reported as convention,
        net_emissions_t,
        net_cost,
        fallback_mwh
    from fleets
    union all by name
    select
        run_id,
        technology,
        convention,
        emissions_charged_t - emissions_avoided_t as net_emissions_t,
        cost_charged - cost_avoided as net_cost,
        fallback_mwh
    from {{ ref('int_conventions_attributed') }}
    union all by name
    select * from {{ ref('int_intensities_applied') }}
    where run_id not in {{ runs_from_a_signal() }}
    {% for convention in ['aef', 'mef'] -%}
        union all by name
        select
            run_id,
            technology,
            '{{ convention }}' as convention,
            sum(net_emissions_by_{{ convention }}_t) as net_emissions_t,
            sum(net_cost_by_{{ convention }}) as net_cost
        from {{ ref('int_cycles_totalled') }}
        where region is null
        group by all
    {% endfor -%}
)

select
    fleets.scenario,
    technology,
    totals.convention,
    totals.convention = fleets.reported as is_reported,
    {{ factor('totals.net_emissions_t', 'fleets.discharged_mwh') }} as acef_t_per_mwh,
    {{ factor('totals.net_cost', 'fleets.discharged_mwh') }} as accf_per_mwh,
    totals.net_emissions_t,
    totals.net_cost,
    {{ ratio('totals.fallback_mwh', 'fleets.charged_mwh + fleets.discharged_mwh') }}
        as fallback_share,
    {{ ratio(
        'totals.net_emissions_t - ' ~ half_interval('totals.standard_error_t'), 'fleets.discharged_mwh'
    ) }} as acef_low_t_per_mwh,
    {{ ratio(
        'totals.net_emissions_t + ' ~ half_interval('totals.standard_error_t'), 'fleets.discharged_mwh'
    ) }} as acef_high_t_per_mwh,
    fleets.effect_acef_t_per_mwh,
    fleets.effect_accf_per_mwh,
    fleets.effect_emissions_t,
    fleets.effect_cost
from totals
inner join fleets using (run_id, technology)
where not fleets.is_from_a_signal or totals.convention = fleets.reported
order by fleets.scenario, fleets.turn, totals.convention
