{{ config(tags=['whole_warehouse']) }}

with projects as (
    -- A project that is removed is one project, even if the scenarios' networks size it otherwise.
    select
        appraisals.* replace (
            if(form = 'add', site, max(site) over whole) as site,
            if(form = 'add', power_mw, max(power_mw) over whole) as power_mw,
            if(form = 'add', hours, max(hours) over whole) as hours
        )
    from {{ ref('appraisals') }} as appraisals
    inner join {{ ref('appraisal_settings') }} using (appraisal)
    window whole as (partition by appraisal)
),

averaged as (
    select
        appraisal,
        site,
        power_mw,
        hours,
        count(*) as scenarios,
        count(*) filter (where rank = 1) as scenarios_first,
        sum((benefit_cost_ratio > 1)::integer)::bigint as scenarios_paying,
        {% for column in [
            'cost_change', 'cost_change_bound', 'emissions_change_t', 'emissions_change_bound_t',
            'curtailment_change_mwh', 'unserved_change_mwh', 'lost_load_cost_change',
            'discharged_mwh', 'margin', 'benefit', 'annual_benefit', 'annual_benefit_bound',
            'annual_emissions_change_t', 'annual_capital_cost',
        ] -%}
            {{ weighted_mean(column) }} as {{ column }},
        {% endfor -%}
        {% for column in [
            'cost_change', 'emissions_change_t', 'annual_benefit', 'benefit_cost_ratio'
        ] -%}
            min({{ column }}) as lowest_{{ column }},
            max({{ column }}) as highest_{{ column }},
        {% endfor -%}
        max(optimality_gap) as optimality_gap,
        max(currency) as currency,
        arg_min(longitude, scenario) as longitude,
        arg_min(latitude, scenario) as latitude
    from projects
    group by all
),

priced as (
    select
        *,
        annual_benefit - annual_capital_cost as annual_net_benefit,
        {{ ratio('annual_benefit', 'annual_capital_cost') }} as benefit_cost_ratio,
        case
            when max(annual_net_benefit) over (partition by appraisal) > 0 then annual_net_benefit
            else coalesce(benefit_cost_ratio, annual_benefit)
        end as merit
    from {{ with_ranks('averaged', ['appraisal', 'power_mw', 'hours']) }}
)

select
    appraisal,
    site,
    power_mw,
    hours,
    rank,
    tied_sites,
    rank = 1 and (power_mw, hours) = first_value((power_mw, hours)) over (
        partition by appraisal order by merit desc, power_mw asc, hours asc
    ) as is_best,
    annual_net_benefit,
    benefit_cost_ratio,
    * exclude (
        appraisal, site, power_mw, hours, rank, tied_sites,
        annual_net_benefit, benefit_cost_ratio, merit
    )
from priced
order by appraisal, power_mw, hours, rank, site
