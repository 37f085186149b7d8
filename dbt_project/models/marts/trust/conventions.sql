with runs as (
    select * from {{ ref('stg_runs') }}
    where purpose = 'scenario'
),

fleets as (
    select
        runs.headroom,
        runs.scenario,
        factors.*
    from {{ ref('int_factors_aggregated') }} as factors
    inner join runs using (run_id)
    where factors.region is null
),

totals as (
    select
        run_id,
        technology,
        headroom || '_headroom' as convention,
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
    totals.convention = fleets.headroom || '_headroom' as is_reported,
    {{ factor('totals.net_emissions_t', 'fleets.discharged_mwh') }} as acef_t_per_mwh,
    {{ factor('totals.net_cost', 'fleets.discharged_mwh') }} as accf_per_mwh,
    totals.net_emissions_t,
    totals.net_cost,
    {{ ratio('totals.fallback_mwh', 'fleets.charged_mwh + fleets.discharged_mwh') }}
        as fallback_share
from totals
inner join fleets using (run_id, technology)
order by fleets.scenario, fleets.turn, totals.convention
