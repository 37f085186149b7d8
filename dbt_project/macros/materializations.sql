{#
    Every build starts in a private, empty file. dbt's own table and view would build under a
    temporary name, look for a relation to back up and then swap, which takes longer than most of
    these models do.
#}

{% materialization table, adapter='duckdb' %}
    {{ return(create_in_place('table')) }}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {{ return(create_in_place('view')) }}
{% endmaterialization %}

{% macro create_in_place(kind) %}
    {% for hook in pre_hooks %}{% do run_query(render(hook.sql)) %}{% endfor %}
    {% call statement('main', auto_begin=false) -%}
        create or replace {{ kind }} {{ this }} as (
            {{ compiled_code }}
        )
    {%- endcall %}
    {% for hook in post_hooks %}{% do run_query(render(hook.sql)) %}{% endfor %}
    {{ return({'relations': [this.incorporate(type=kind)]}) }}
{% endmacro %}
