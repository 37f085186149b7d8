select
    shares.run_id,
    shares.technology,
    shares.region,
    {% for measure in effect_measures() -%}
        sum(if(
            effects.step is null,
            {{ effect_when_idle(measure, 'shares.run_id') }},
            shares.share * effects.{{ measure }}
        )) as {{ measure }},
    {% endfor -%}
    shares.cycle
from {{ ref('int_cycles_extracted') }} as shares
left join {{ ref('int_step_effects_summed') }} as effects
    on
        shares.run_id = effects.run_id
        and shares.technology = effects.technology
        and shares.region is not distinct from effects.region
        and shares.step = effects.step
where shares.run_id in {{ runs_with_effect() }}
group by all
