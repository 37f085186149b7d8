with totals as (
    select
        fleets.run_id,
        fleets.technology,
        fleets.region,
        fleets.turn,
        fleets.power_mw,
        fleets.capacity_mwh,
        fleets.efficiency,
        fleets.is_booked,
        fleets.energy_of,
        count(cycles.cycle) as cycles,
        coalesce(sum(cycles.active_hours), 0) as active_hours,
        {% for measure in booked_measures() + ['net_emissions_t', 'net_cost'] -%}
            sum(if(cycles.cycle is null, {{ when_idle(measure, 'fleets') }}, cycles.{{ measure }}))
                as {{ measure }},
        {% endfor -%}
        {% for measure in effect_measures() -%}
            sum(if(
                cycles.cycle is null,
                {{ effect_when_idle(measure, 'fleets.run_id') }},
                cycles.{{ measure }}
            )) as {{ measure }},
        {% endfor -%}
        {% for quadrant in [1, 2, 3, 4] -%}
            sum(if(cycles.quadrant = {{ quadrant }}, 1, if(fleets.is_booked, 0, null)))::bigint
                as quadrant_{{ quadrant }}_cycles,
            avg((cycles.quadrant = {{ quadrant }})::integer) as quadrant_{{ quadrant }}_share,
            weighted_avg((cycles.quadrant = {{ quadrant }})::integer, cycles.discharged_mwh)
                as quadrant_{{ quadrant }}_energy_share,
            weighted_avg((cycles.effect_quadrant = {{ quadrant }})::integer, cycles.discharged_mwh)
                as effect_quadrant_{{ quadrant }}_energy_share,
        {% endfor -%}
        sum(cycles.margin) as margin
    from {{ ref('int_fleets_summed') }} as fleets
    left join {{ ref('int_cycles_rated') }} as cycles
        on
            fleets.run_id = cycles.run_id
            and fleets.technology = cycles.technology
            and fleets.region is not distinct from cycles.region
    group by all
)

select
    *,
    {{ factor('net_emissions_t', 'discharged_mwh') }} as acef_t_per_mwh,
    {{ factor('net_cost', 'discharged_mwh') }} as accf_per_mwh,
    {{ factor('effect_emissions_t', 'discharged_mwh') }} as effect_acef_t_per_mwh,
    {{ factor('effect_cost', 'discharged_mwh') }} as effect_accf_per_mwh,
    {{ side_factors() }},
    {{ ratio('fallback_mwh', 'charged_mwh + discharged_mwh') }} as fallback_share
from totals
