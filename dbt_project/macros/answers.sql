{# The scenarios, each with the kind of its best operating figures. #}
{% macro scenarios_with_basis() -%}
    (
        select
            scenario,
            scenarios.currency,
            scenarios.time_zone,
            coalesce(effects.method != 'none', false) as has_effect,
            not scenarios.has_drafted_costs as has_real_costs,
            case
                when effects.method = 'exact' then 'effect'
                when effects.method = 'stepwise' then 'stepwise'
                when scenarios.signal_kind is not null then 'signal'
                else 'booked'
            end as basis
        from {{ ref('scenarios') }} as scenarios
        left join {{ ref('effects') }} as effects using (scenario)
    )
{%- endmacro %}

{# Those figures, from a mart that is joined to these scenarios. Bases are never mixed. #}
{% macro best_figures() -%}
    basis,
    if(has_effect, effect_emissions_t, net_emissions_t) as emissions_t,
    case when has_effect then effect_cost when has_real_costs then net_cost end as cost,
    effect_lost_load_cost as lost_load_cost
{%- endmacro %}
