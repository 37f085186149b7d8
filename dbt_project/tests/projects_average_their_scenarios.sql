{{ config(meta={'dagster': {'ref': {'name': 'projects'}}}) }}

-- Every project has a result in each scenario, and its answer is their weighted mean.
with keyed as (
    select
        *,
        if(form = 'add', (site, power_mw, hours)::varchar, removed) as project
    from (
        select
            appraisal,
            site,
            power_mw,
            hours,
            weight,
            cost_change as cost,
            emissions_change_t as emissions_t,
            annual_benefit,
            annual_capital_cost
        from {{ ref('appraisals') }}
        union all by name
        select
            *,
            -1 as weight
        from {{ ref('projects') }}
    )
    inner join {{ ref('appraisal_settings') }} using (appraisal)
)

select
    appraisal,
    project
from keyed
group by all
having
    abs(sum(weight)) > 1e-9
    or count(cost + annual_benefit) < count(*)
    {% for column in ['cost', 'emissions_t', 'annual_benefit', 'annual_capital_cost'] -%}
        or (
            count({{ column }}) = count(*)
            and not abs(sum(weight * {{ column }})) <= 1e-9 * (1 + max(abs({{ column }})))
        )
    {% endfor %}
