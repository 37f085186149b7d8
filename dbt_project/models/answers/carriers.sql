with changes as (
    select
        scenario,
        technology,
        carrier,
        true as has_effect,
        output_change_mwh
    from {{ ref('system_cycle_effect_mix') }}
    union all
    select
        scenario,
        technology,
        carrier,
        false as has_effect,
        if(direction = 'charging', energy_mwh, -energy_mwh) as output_change_mwh
    from {{ ref('system_cycle_mix') }}
)

select
    scenario,
    changes.technology,
    changes.carrier,
    scenarios.basis,
    sum(changes.output_change_mwh) as output_change_mwh
from changes
inner join {{ scenarios_with_basis() }} as scenarios using (scenario, has_effect)
group by all
order by scenario, changes.technology, changes.carrier
