{# The runs whose factors come from a signal alone. Their one generator stands in for a grid. #}
{% macro runs_from_a_signal() -%}
    (select run_id from {{ source('raw', 'signals') }} where is_alone)
{%- endmacro %}

{# A relation in which `columns` are null for these runs. #}
{% macro blanked_for_signals(relation, columns) -%}
    {%- set replaced = [] -%}
    {%- for column in columns -%}
        {%- set blanks = 'run_id in ' ~ runs_from_a_signal() -%}
        {%- do replaced.append('if(' ~ blanks ~ ', null, ' ~ column ~ ') as ' ~ column) -%}
    {%- endfor -%}
    (
        select * replace ({{ replaced | join(', ') }})
        from {{ relation }}
    )
{%- endmacro %}
