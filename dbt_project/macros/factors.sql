{# A ratio that is null, not zero or infinite, where the denominator is zero. #}
{% macro ratio(numerator, denominator) -%}
    ({{ numerator }}) / nullif({{ denominator }}, 0)
{%- endmacro %}

{# A ratio in which rounding error cannot decide the sign. #}
{% macro factor(numerator, denominator) -%}
    case
        when abs({{ ratio(numerator, denominator) }}) <= {{ var('zero_factor') }} then 0
        else {{ ratio(numerator, denominator) }}
    end
{%- endmacro %}

{# Whether one factor says "raises" and the other does not. #}
{% macro signs_differ(one, other) -%}
    ({{ one }} > 0) != ({{ other }} > 0)
{%- endmacro %}

{% macro side_factors(charged='charged_mwh', discharged='discharged_mwh') -%}
    {{ factor('emissions_charged_t', charged) }} as charging_t_per_mwh,
    {{ factor('emissions_avoided_t', discharged) }} as discharging_t_per_mwh,
    {{ factor('cost_charged', charged) }} as charging_cost_per_mwh,
    {{ factor('cost_avoided', discharged) }} as discharging_cost_per_mwh
{%- endmacro %}

{# The quantities that add up from bookings to steps, cycles and fleets. #}
{% macro booked_measures() -%}
    {{ return([
        'charged_mwh', 'discharged_mwh', 'fallback_mwh',
        'emissions_charged_t', 'emissions_avoided_t', 'cost_charged', 'cost_avoided'
    ]) }}
{%- endmacro %}

{# One of them where a fleet does nothing: zero, or null if nothing is ever booked to the fleet. #}
{% macro when_idle(measure, fleet) -%}
    {%- set is_energy = measure in ('charged_mwh', 'discharged_mwh') -%}
    {{ 0 if is_energy else 'if(' ~ fleet ~ '.is_booked, 0, null)' }}
{%- endmacro %}

{# Those quantities, from a group of bookings. #}
{% macro sum_bookings() -%}
    sum(if(direction = 'charging', energy_mwh, 0)) as charged_mwh,
    sum(if(direction = 'displacement', energy_mwh, 0)) as discharged_mwh,
    sum(if(source = 'fallback', energy_mwh, 0)) as fallback_mwh,
    sum(if(direction = 'charging', emissions_t, 0)) as emissions_charged_t,
    sum(if(direction = 'displacement', emissions_t, 0)) as emissions_avoided_t,
    sum(if(direction = 'charging', cost, 0)) as cost_charged,
    sum(if(direction = 'displacement', cost, 0)) as cost_avoided
{%- endmacro %}

{# A booking's CO2 and cost with their signs, so that they add up over both directions. #}
{% macro signed_bookings() -%}
    if(direction = 'charging', emissions_t, 0 - emissions_t) as net_emissions_t,
    if(direction = 'charging', cost, 0 - cost) as net_cost
{%- endmacro %}

{# 1 raises both, 2 only CO2, 3 only cost, 4 neither. Null without both factors. #}
{% macro quadrant(cost_factor, emission_factor) -%}
    4 - 2 * ({{ emission_factor }} > 0)::integer - ({{ cost_factor }} > 0)::integer
{%- endmacro %}
