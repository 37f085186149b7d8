{% set measures = ['emissions_t', 'cost'] %}

-- What a fleet's unserved demand comes to at the fallback's rates, and the mean of those rates.
with fleets as (
    select
        run_id,
        technology,
        region,
        {% for measure in measures -%}
            sum(unserved_{{ measure }}) as unserved_{{ measure }},
            coalesce({{ ratio(
                'sum(sign(unserved_avoided_mwh) * unserved_' ~ measure ~ ')',
                'sum(abs(unserved_avoided_mwh))'
            ) }}, 0) as {{ measure }}_per_mwh,
        {% endfor -%}
        sum(unserved_avoided_mwh) as avoided_mwh
    from {{ ref('int_step_effects_summed') }}
    where region is not null
    group by all
),

-- Components of two kinds may share a name.
named as (
    select
        run_id,
        unit,
        technology,
        region,
        sum(charged_mwh) as charged_mwh,
        sum(discharged_mwh) as discharged_mwh,
        sum(emissions_t) as emissions_t,
        sum(cost) as cost,
        sum(lost_load_cost) as lost_load_cost,
        sum(unserved_avoided_mwh) as unserved_avoided_mwh
    from {{ source('raw', 'unit_effects') }}
    group by all
),

units as (
    select
        *,
        coalesce(
            {{ ratio('abs(unserved_avoided_mwh)', 'sum(abs(unserved_avoided_mwh)) over fleet') }},
            1 / count(*) over fleet
        ) as share
    from named
    window fleet as (partition by run_id, technology, region)
),

-- A unit's demand counts at that mean. Rates that vary by step leave a rest, which is shared out.
priced as (
    select
        {% for measure in measures -%}
            units.{{ measure }} - coalesce(
                units.share * fleets.unserved_{{ measure }}
                + (units.unserved_avoided_mwh - units.share * fleets.avoided_mwh)
                * fleets.{{ measure }}_per_mwh,
                0
            ) as effect_{{ measure }},
        {% endfor -%}
        units.*
    from units
    left join fleets using (run_id, technology, region)
)

select
    runs.scenario,
    priced.unit,
    priced.technology,
    priced.region,
    priced.charged_mwh,
    priced.discharged_mwh,
    priced.effect_emissions_t,
    priced.effect_cost,
    priced.lost_load_cost as effect_lost_load_cost,
    priced.unserved_avoided_mwh,
    {{ factor('priced.effect_emissions_t', 'priced.discharged_mwh') }} as effect_acef_t_per_mwh,
    {{ factor('priced.effect_cost', 'priced.discharged_mwh') }} as effect_accf_per_mwh
from priced
inner join {{ ref('stg_runs') }} as runs using (run_id)
where runs.purpose = 'scenario'
order by runs.scenario, priced.technology, priced.region, priced.unit
