{# The runs that meet a condition, for use after `run_id in`. #}
{% macro run_ids(condition) -%}
    (select run_id from {{ ref('stg_runs') }} where {{ condition }})
{%- endmacro %}
