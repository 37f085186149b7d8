{{ config(materialized='view') }}

{% set worrying_share = 0.05 %}

with factors as (
    select * from {{ ref('system_factors') }}
)

{% for name, column, digits in [('ACEF', 'acef_t_per_mwh', 3), ('ACCF', 'accf_per_mwh', 2)] %}
    select
        scenario,
        format(
            'The booked {{ name }} of ''{}'' is {:+.{{ digits }}f}, but its effect is '
            || '{:+.{{ digits }}f}. Only the effect says what the storage changed.',
            technology, {{ column }}, effect_{{ column }}
        ) as note
    from factors
    where sign(round({{ column }}, {{ digits }})) != sign(round(effect_{{ column }}, {{ digits }}))

    union all
{% endfor %}

select
    scenario,
    format(
        '{:.0f}% of the energy of ''{}'' is booked to the fallback, as no plant with room to spare '
        || 'was found for it. Its booked figures depend on method.fallback.',
        100 * fallback_share, technology
    ) as note
from factors
where fallback_share >= {{ worrying_share }}

union all

select
    scenario,
    format(
        '{:.0f}% of the discharge of ''{}'' meets demand that nothing else could. Its effect '
        || 'counts that at the rates of method.fallback, or as nothing without dispatchable plant.'
        || '{}',
        100 * unserved_avoided_mwh / discharged_mwh, technology,
        if(effect_lost_load_cost < 0, ' Its worth as lost load is given apart.', '')
    ) as note
from factors
where discharged_mwh > 0 and unserved_avoided_mwh >= {{ worrying_share }} * discharged_mwh

union all

select
    scenario,
    format(
        'The effect is a numerical integral, which leaves {} of the change in {} unexplained. '
        || 'That change is {} in all: trust it more than the cycles'' shares of it.',
        {{ written('remainder') }}, measure, {{ written('change') }}
    ) as note
from (
    select * from {{ effect_remainders() }}
    union all by name
    select * from {{ long_run_remainders() }}
)
-- A change may be a small difference of large parts, or none at all under a cap.
where
    purpose = 'scenario'
    and abs(remainder)
    > {{ var('warned_remainder_share') }} * greatest(abs(change), gross / 10) + 1e-6 * total + 1e-3
