{#
    What the steps' effects leave unexplained of each run's change, by measure. It is worked out
    here, and not read from what the solver stored. `gross` is the effects without their signs, and
    `total` the whole system's, which says what is rounding error.
#}
{% macro effect_remainders() -%}
    {%- set measures = [
        ('CO2', 'emissions_change_t', 'effect_emissions_t + unserved_emissions_t', 'emissions_t'),
        ('cost', 'cost_change', 'effect_cost + unserved_cost', 'cost'),
        ('the cost of lost load', 'lost_load_cost_change', 'effect_lost_load_cost', 'cost'),
    ] -%}
    (
        with steps as (
            select
                run_id,
                {% for _, change, effect, _ in measures %}
                    sum({{ effect }}) as summed_{{ change }},
                    sum(abs({{ effect }})) as gross_{{ change }},
                {% endfor %}
            from {{ ref('int_step_effects_summed') }}
            where region is null
            group by run_id
        )

        {% for name, change, _, total in measures %}
            select
                run_id,
                runs.scenario,
                runs.purpose,
                runs.sweep,
                runs.sample,
                '{{ name }}' as measure,
                effects.{{ change }} as change,
                effects.{{ change }} - coalesce(steps.summed_{{ change }}, 0) as remainder,
                coalesce(steps.gross_{{ change }}, 0) as gross,
                coalesce(abs(runs.total_{{ total }}), 0) as total
            from {{ source('raw', 'effects') }} as effects
            inner join {{ ref('int_runs_totalled') }} as runs using (run_id)
            left join steps using (run_id)
            where
                effects.method != 'none' and effects.{{ change }} is not null
                and ('{{ name }}' != 'CO2' or runs.cost_only is not true)
            {{ 'union all' if not loop.last }}  -- noqa: LT02
        {% endfor %}
    )
{%- endmacro %}

{# The same for cycles' long-run costs. Periods are planned together, and so judged together. #}
{% macro long_run_remainders() -%}
    (
        with steps as (
            select
                run_id,
                sum(cost) as summed,
                sum(abs(cost)) as gross
            from {{ source('raw', 'long_run_steps') }}
            group by run_id
        ),

        parts as (
            select
                runs.*,
                long_runs.cost_weight as weight,
                changes.operating_cost_change + changes.capital_cost_change as change,
                coalesce(steps.summed, 0) as summed,
                coalesce(steps.gross, 0) as gross
            from {{ source('raw', 'long_runs') }} as long_runs
            inner join {{ source('raw', 'long_run_changes') }} as changes using (run_id)
            inner join {{ ref('int_runs_totalled') }} as runs using (run_id)
            left join steps using (run_id)
            where long_runs.method = 'cycles' and changes.removed = 'all'
        )

        select
            scenario,
            purpose,
            'long-run cost' as measure,
            sum(weight * change) over plan as change,
            sum(weight * (change - summed)) over plan as remainder,
            sum(weight * gross) over plan as gross,
            sum(weight * abs(total_cost)) over plan as total
        from parts
        window plan as (partition by study_scenario)
    )
{%- endmacro %}

{# An amount for a sentence: whole if it is large, else in three digits. #}
{% macro written(amount) -%}
    if(
        abs({{ amount }}) >= 100,
        if({{ amount }} > 0, '+', '') || format('{:,}', round({{ amount }})::hugeint),
        format('{:+.3g}', {{ amount }})
    )
{%- endmacro %}
