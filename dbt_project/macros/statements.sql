{# The columns of a statement, from a group of rows of int_months_totalled. #}
{% macro statement_columns() -%}
    sum(hours) as hours,
    sum(charged_mwh) as charged_mwh,
    sum(discharged_mwh) as discharged_mwh,
    max(capacity_mwh) as capacity_mwh,
    {{ ratio('sum(discharged_mwh)', 'max(capacity_mwh)') }} as equivalent_cycles,
    sum(emissions_charged_t) as emissions_charged_t,
    sum(emissions_avoided_t) as emissions_avoided_t,
    sum(emissions_charged_t - emissions_avoided_t) as net_emissions_t,
    {{ ratio('sum(emissions_charged_t - emissions_avoided_t)', 'max(capacity_mwh)') }}
        as net_kg_per_kwh_capacity,
    sum(margin) as margin,
    sum(effect_emissions_t) as effect_emissions_t,
    sum(effect_cost) as effect_cost
{%- endmacro %}
