{#
    A mart's effect comes to that of `totals` for each `key`, and is null just where that is. Rows
    that differ in the column `each` are alternatives, and must each come to it.
#}
{% test sums_to_the_effect(model, totals, key, each=none, measures=none) %}
with parts as (
    select * from {{ model }}
),

totals as (
    select
        whole.*{{ ', alternatives.' ~ each if each }},
        {{ rounding_of_effects('effects', 'effect_') }} as rounding
    from {{ totals }} as whole
    left join {{ ref('effects') }} as effects using (scenario)
    {% if each -%}
        inner join (select distinct {{ key | join(', ') }}, {{ each }} from parts) as alternatives
            using ({{ key | join(', ') }})
    {%- endif %}
)

{{ result_mismatches(
    key + ([each] if each else []),
    measures or effect_totals(),
    slack="coalesce(totals.rounding['MEASURE'], 1e-6)"
) }}
{% endtest %}
