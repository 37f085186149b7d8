{# The keys that are repeated, or have a NULL in them. #}
{% test grain(model, key) %}
select
    {{ key | join(', ') }},
    count(*) as row_count
from {{ model }}
group by all
having count(*) > 1 or {{ key | join(' is null or ') }} is null
{% endtest %}
