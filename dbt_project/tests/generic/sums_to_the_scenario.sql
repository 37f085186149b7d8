{#
    An answer's summable columns come to each technology's totals, and so to the scenario's, and
    are null just where those are. The choice of figures is made again here, not taken on trust.
#}
{% test sums_to_the_scenario(model, measures) %}
with parts as (
    select * from {{ model }}
),

totals as (
    select
        factors.*,
        if(effects.scenario is null, factors.net_emissions_t, factors.effect_emissions_t)
            as emissions_t,
        case
            when effects.scenario is not null then factors.effect_cost
            when not scenarios.has_drafted_costs then factors.net_cost
        end as cost,
        factors.effect_lost_load_cost as lost_load_cost,
        {{ rounding_of_effects('effects') }} as rounding
    from {{ ref('system_factors') }} as factors
    inner join {{ ref('scenarios') }} as scenarios on factors.scenario = scenarios.scenario
    left join {{ ref('effects') }} as effects
        on factors.scenario = effects.scenario and effects.method != 'none'
)

{{ result_mismatches(
    ['scenario', 'technology'], measures, slack="coalesce(totals.rounding['MEASURE'], 1e-6)"
) }}
{% endtest %}
