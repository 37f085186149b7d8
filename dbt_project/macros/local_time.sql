{# A time on the local clock. Times are stored in UTC where the zone is known. #}
{% macro local_time(time, zone) -%}
    if({{ zone }} is null, {{ time }}, timezone({{ zone }}, timezone('UTC', {{ time }})))
{%- endmacro %}
