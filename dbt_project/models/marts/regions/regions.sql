with supply as (
    select
        scenario,
        to_region as region,
        sum(energy_mwh) as supply_mwh,
        sum(if(from_region = to_region, 0, energy_mwh)) as imported_mwh,
        sum(emissions_t) as supply_emissions_t
    from {{ ref('exchanges') }}
    where direction = 'supply'
    group by all
),

storage as (
    select
        scenario,
        region,
        {% for measure in effect_totals() -%}
            sum({{ measure }}) as {{ measure }},
        {% endfor -%}
        sum(discharged_mwh - charged_mwh) filter (where is_booked) as given_mwh
    from {{ ref('regional_factors') }}
    group by all
),

balances as (
    select
        scenario,
        totals.* exclude (run_id),
        {% for measure in effect_totals() -%}
            coalesce(storage.{{ measure }}, {{ effect_when_idle(measure) }}) as {{ measure }},
        {% endfor -%}
        runs.gci_t_per_mwh as system_gci,
        totals.generation_mwh + coalesce(storage.given_mwh, 0)
        - totals.demand_mwh - totals.losses_mwh as balance_mwh,
        coalesce(supply.supply_mwh, 0) as supply_mwh,
        coalesce(supply.imported_mwh, 0) as imported_mwh,
        {{ ratio('totals.generation_emissions_t', 'totals.generation_mwh') }} as gci_t_per_mwh,
        {{ ratio('supply.supply_emissions_t', 'supply.supply_mwh') }} as dci_t_per_mwh
    from {{ ref('int_regions_totalled') }} as totals
    inner join {{ ref('int_runs_totalled') }} as runs using (run_id)
    left join supply using (scenario, region)
    left join storage using (scenario, region)
    where runs.purpose = 'scenario' and run_id not in {{ runs_from_a_signal() }}
),

positions as (
    select
        * exclude (balance_mwh),
        -- A region that trades nothing must not become an importer by rounding error.
        if(abs(balance_mwh) <= 1e-6 * abs(demand_mwh), 0, balance_mwh) as net_export_mwh,
        {{ ratio('supply_mwh - imported_mwh', 'supply_mwh') }} as local_share,
        {{ ratio('imported_mwh', 'supply_mwh') }} as imported_share
    from balances
)

select
    * exclude (system_gci, {{ effect_totals() | join(', ') }}),
    case
        when gci_t_per_mwh - greatest(dci_t_per_mwh, 2 * system_gci) > {{ var('zero_factor') }}
            then 'high-emission peaker'
        when net_export_mwh > 0 and system_gci - gci_t_per_mwh > {{ var('zero_factor') }}
            then 'clean-surplus exporter'
        when net_export_mwh < 0 then 'deficit importer'
        else 'other exporter'
    end as regime,
    {{ effect_totals() | join(', ') }}
from positions
order by scenario, region
