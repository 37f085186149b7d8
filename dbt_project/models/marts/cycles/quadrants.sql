{% set bases = {
    '': ('net_emissions_t', 'net_cost'),
    'effect_': ('effect_emissions_t', 'effect_cost'),
} %}

with quadrants (quadrant, meaning) as (
    values
    (1, 'raises both'),
    (2, 'saves money, adds CO2'),
    (3, 'cuts CO2, costs money'),
    (4, 'co-benefit')
),

{% for prefix, (emissions, cost) in bases.items() %}
    {{ prefix }}totals as (
        select
            fleets.scenario,
            fleets.technology,
            quadrants.quadrant,
            quadrants.meaning,
            count(cycles.cycle) as {{ prefix }}cycles,
            coalesce(sum(cycles.discharged_mwh), 0) as {{ prefix }}discharged_mwh,
            coalesce(sum(cycles.{{ emissions }}), 0) as {{ emissions }},
            coalesce(sum(cycles.{{ cost }}), 0) as {{ cost }}
        from {{ ref('system_factors') }} as fleets
        cross join quadrants
        left join {{ ref('system_cycles') }} as cycles
            on
                fleets.scenario = cycles.scenario
                and fleets.technology = cycles.technology
                and quadrants.quadrant = cycles.{{ prefix }}quadrant
        where fleets.{{ emissions }} is not null and fleets.{{ cost }} is not null
        group by all
    ),

    {{ prefix }}shares as (
        select
            *,
            {{ ratio(prefix ~ 'cycles', 'sum(' ~ prefix ~ 'cycles) over fleet') }}
                as {{ prefix }}cycle_share,
            {{ ratio(prefix ~ 'discharged_mwh', 'sum(' ~ prefix ~ 'discharged_mwh) over fleet') }}
                as {{ prefix }}energy_share
        from {{ prefix }}totals
        window fleet as (partition by scenario, technology)
    ){{ ',' if not loop.last }}
{% endfor %}

select * from shares
full join effect_shares using (scenario, technology, quadrant, meaning)
order by scenario, technology, quadrant
