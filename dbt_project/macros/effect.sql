{# The quantities of the effect that add up from steps to cycles and fleets. #}
{% macro effect_measures() -%}
    {{ return([
        'effect_emissions_t', 'effect_cost',
        'curtailment_avoided_mwh', 'unserved_avoided_mwh', 'spill_avoided_mwh',
        'effect_lost_load_cost'
    ]) }}
{%- endmacro %}

{# Those of them that say what storage is worth, which stand beside booked totals. #}
{% macro effect_totals() -%}
    {{ return(['effect_emissions_t', 'effect_cost', 'effect_lost_load_cost']) }}
{%- endmacro %}

{# One of them where storage does nothing: zero, or null if the run does not have that measure. #}
{% macro effect_when_idle(measure, run_id='run_id') -%}
    {%- set has_it = 'lost_load_cost_change is not null' if 'lost_load' in measure else 'true' -%}
    if({{ run_id }} in {{ runs_with_effect(has_it) }}, 0, null)
{%- endmacro %}

{% macro effect_cycle_columns() -%}
    effect_cef_t_per_mwh, effect_ccf_per_mwh, effect_quadrant, {{ effect_measures() | join(', ') }}
{%- endmacro %}

{% macro effect_factor_columns() -%}
    effect_acef_t_per_mwh, effect_accf_per_mwh, {{ effect_measures() | join(', ') }},
    {{ effect_quadrant_columns() }}
{%- endmacro %}

{% macro effect_quadrant_columns() -%}
    effect_quadrant_1_energy_share, effect_quadrant_2_energy_share,
    effect_quadrant_3_energy_share, effect_quadrant_4_energy_share
{%- endmacro %}

{# The runs that have an effect, for use after `run_id in`. #}
{% macro runs_with_effect(condition='true') -%}
    (select run_id from {{ source('raw', 'effects') }} where method != 'none' and {{ condition }})
{%- endmacro %}

{#
    How far two sums of a scenario's effect may differ, by measure, given its row of `effects`. A
    change is a small difference of large parts, and a flow too small for any cycle has an effect.
#}
{% macro rounding_of_effects(effects, prefix='') -%}
    {%- set lost_load = 'coalesce(' ~ effects ~ '.gross_lost_load_cost, 0)' -%}
    {%- set money = '(' ~ effects ~ '.gross_cost + ' ~ lost_load ~ ')' -%}
    map {
        '{{ prefix }}emissions_t': 1e-3 + 1e-6 * {{ effects }}.gross_emissions_t,
        '{{ prefix }}cost': 1e-3 + 1e-6 * {{ money }},
        '{{ prefix }}lost_load_cost': 1e-3 + 1e-6 * {{ money }},
        'unserved_avoided_mwh': 1e-3 + 1e-6 * abs({{ effects }}.unserved_avoided_mwh)
    }
{%- endmacro %}
