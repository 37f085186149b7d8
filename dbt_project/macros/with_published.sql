{#
    A build holds only the runs that are new. This gives a table's new rows together with those
    that the warehouse, attached as `published`, already has in the table of the same name.
#}
{% macro with_published(relation) -%}
    (
        select * from {{ relation }}
    {% if is_published(relation) %}
        union all by name
        select * from published.{{ relation.schema }}.{{ relation.identifier }}
    {% endif %}
    )
{%- endmacro %}

{% macro is_published(relation) -%}
    {#- A unit test passes the name of a fixture instead of a relation. -#}
    {%- if not execute or relation is string -%}
        {{ return(false) }}
    {%- endif -%}
    {%- set found = run_query(
        "select 1 from duckdb_tables() where database_name = 'published'"
        ~ " and schema_name = '" ~ relation.schema ~ "'"
        ~ " and table_name = '" ~ relation.identifier ~ "'"
    ) -%}
    {{ return(found | length > 0) }}
{%- endmacro %}
