{#
    The SQL, if any, to run once a model is built. It stands in for post-hooks, which dbt does not
    compile. It may depend on the node's name, schema and documented columns, but on no query.

    Emission factors that are missing are zero, and costs that are missing only rank the resources,
    so that everything adds up. What rests on them is then made null here. Answers, and marts of the
    whole warehouse, are made from marts that are already so.
#}
{% macro statement_after(node) -%}
    {%- if node.schema == 'marts' and 'whole_warehouse' not in node.tags -%}
        {{ blank(node, ['co2', 'co2_and_cost'], 'cost_only') }}
        {{ blank(node, ['cost', 'co2_and_cost'], 'not has_costs') }}
    {%- endif -%}
{%- endmacro %}

{# Nulls the columns that dbt_project.yml says rest on `inputs`, in runs that lack those. #}
{% macro blank(node, inputs, lacking) -%}
    {%- set resting = [] -%}
    {%- for by_input in var('columns').values() -%}
        {%- for input in inputs -%}{%- do resting.extend(by_input[input]) -%}{%- endfor -%}
    {%- endfor -%}
    {%- set blanked = [] -%}
    {%- for column in node.columns if column in resting or node.name ~ '.' ~ column in resting -%}
        {%- do blanked.append(column ~ ' = null') -%}
    {%- endfor -%}
    {%- set key = 'sweep, sample' if 'per_sample' in node.tags else 'scenario' -%}
    {%- if blanked -%}
        update {{ node.database }}.{{ node.schema }}.{{ node.name }}
        set {{ blanked | join(', ') }}
        where ({{ key }}) in (
            select {{ key }}
            from {{ node.database }}.staging.stg_runs
            where {{ lacking }} and purpose = '{{ 'scenario' if key == 'scenario' else 'sample' }}'
        );
    {%- endif -%}
{%- endmacro %}
