{% set choices = {
    'headroom': "('available_headroom', 'efficiency_derated_headroom')",
    'order': "('reverse_order')",
    'aef_mef': "('aef', 'mef')",
} %}

with flags as (
    select
        scenario,
        technology,
        {% for name, column in [('acef', 'acef_t_per_mwh'), ('accf', 'accf_per_mwh')] -%}
            {% for choice, conventions in choices.items() -%}
                coalesce(bool_or(
                    other.convention in {{ conventions }}
                    and {{ signs_differ('reported.' ~ column, 'other.' ~ column) }}
                ), false) as {{ name }}_sign_depends_on_{{ choice }},
            {% endfor -%}
            min(other.{{ column }}) as lowest_{{ column }},
            max(other.{{ column }}) as highest_{{ column }},
        {% endfor -%}
        reported.acef_t_per_mwh,
        reported.accf_per_mwh,
        reported.fallback_share
    from {{ ref('system_factors') }} as reported
    left join {{ ref('conventions') }} as other using (scenario, technology)
    where reported.is_booked
    group by all
),

disagreements as (
    select
        scenario,
        technology,
        avg(({{ signs_differ('cef_t_per_mwh', 'cef_by_aef_t_per_mwh') }})::integer)
            as cef_sign_differs_by_aef_share,
        avg(({{ signs_differ('cef_t_per_mwh', 'cef_by_mef_t_per_mwh') }})::integer)
            as cef_sign_differs_by_mef_share,
        avg(({{ signs_differ('ccf_per_mwh', 'ccf_by_aef_per_mwh') }})::integer)
            as ccf_sign_differs_by_aef_share,
        avg(({{ signs_differ('ccf_per_mwh', 'ccf_by_mef_per_mwh') }})::integer)
            as ccf_sign_differs_by_mef_share
    from {{ ref('system_cycles') }}
    group by all
)

select
    flags.*,
    disagreements.* exclude (scenario, technology),
    factors.effect_acef_t_per_mwh,
    factors.effect_accf_per_mwh
from flags
inner join {{ ref('system_factors') }} as factors using (scenario, technology)
left join disagreements using (scenario, technology)
order by scenario, technology
