{# The column long_run_cost, for a row of `relation` with these keys. Null without shares. #}
{% macro long_run_cost(relation, keys) -%}
    {%- set matches = ['shared.region is not distinct from ' ~ relation ~ '.region'] -%}
    {%- for key in keys -%}
        {%- do matches.append('shared.' ~ key ~ ' = ' ~ relation ~ '.' ~ key) -%}
    {%- endfor -%}
    (
        select sum(shared.long_run_cost)
        from {{ ref('int_long_run_costs_shared') }} as shared
        where {{ matches | join(' and ') }}
    ) as long_run_cost
{%- endmacro %}
