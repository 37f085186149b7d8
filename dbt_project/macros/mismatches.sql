{#
    The end of a conservation test that has defined `parts` and `totals`: the runs and keys at
    which the parts do not sum to the total. A NULL or NaN on either side is a mismatch, and a
    side without a row counts as zero. `slack` is the absolute difference allowed, and may
    use the word MEASURE for the measure's name.
#}
{% macro mismatches(keys, measures, slack='1e-6') -%}
    select
        runs.scenario,
        runs.purpose,
        runs.sweep,
        runs.sample,
        compared.*
    from (
        select
            {{ (['run_id'] + keys) | join(', ') }},
            {% for measure in measures %}
            sum(if(is_part, coalesce({{ measure }}, 'nan'::double), 0)) as parts_{{ measure }},
            sum(if(is_part, 0, coalesce({{ measure }}, 'nan'::double))) as total_{{ measure }},
            {% endfor %}
        from (
            select *, true as is_part from parts
            union all by name
            select *, false as is_part from totals
        )
        group by all
        having
            false
            {% for measure in measures %}
                or not isfinite(parts_{{ measure }} - total_{{ measure }})
                or abs(parts_{{ measure }} - total_{{ measure }})
                > {{ slack | replace('MEASURE', measure) }} + 1e-9 * abs(total_{{ measure }})
            {% endfor %}
    ) as compared
    left join {{ ref('stg_runs') }} as runs on compared.run_id = runs.run_id
{%- endmacro %}

{#
    The same for tables of results, which have `scenario` among their keys, and in which a measure
    may be unknown: it must then be null in every part and in the total. `slack` may read both
    sides, as in `totals.gross_MEASURE`.
#}
{% macro result_mismatches(keys, measures, slack='1e-6') -%}
    select
        {{ keys | join(', ') }},
        {% for measure in measures %}
        summed.{{ measure }} as parts_{{ measure }},
        totals.{{ measure }} as total_{{ measure }},
        {% endfor %}
    from (
        select
            {{ keys | join(', ') }},
            {% for measure in measures %}
            if(count({{ measure }}) in (0, count(*)), sum({{ measure }}), 'nan'::double)
                as {{ measure }},
            {% endfor %}
            count(*) as row_count
        from parts
        group by all
    ) as summed
    full join totals using ({{ keys | join(', ') }})
    where
        false
        {% for measure in measures %}
            or (
                summed.row_count > 0
                and (summed.{{ measure }} is null) != (totals.{{ measure }} is null)
            )
            or not isfinite(coalesce(summed.{{ measure }}, 0) - coalesce(totals.{{ measure }}, 0))
            or abs(coalesce(summed.{{ measure }}, 0) - coalesce(totals.{{ measure }}, 0))
            > {{ slack | replace('MEASURE', measure) }} + 1e-9 * abs(coalesce(totals.{{ measure }}, 0))
        {% endfor %}
{%- endmacro %}
