-- The CO2 that is lost is worked out as the rest, so its balance alone proves little. Each amount
-- must also fit its own energy, at a rate between the least and the most that was charged so far.
{{ config(meta={'dagster': {'ref': {'name': 'int_stored_emissions_tracked'}}}) }}

with steps as (
    select
        *,
        discharged_mwh as carried_mwh,
        greatest(charged_mwh - discharged_mwh - (level_mwh - level_before_mwh), 0) as lost_mwh,
        level_mwh - empty_mwh as held_mwh,
        least(min({{ ratio('emissions_charged_t', 'charged_mwh') }}) over so_far, 0) as lowest,
        greatest(max({{ ratio('emissions_charged_t', 'charged_mwh') }}) over so_far, 0) as highest,
        1e-6 + 1e-9 * sum(abs(emissions_charged_t)) over so_far as slack_t
    from {{ ref('int_stored_emissions_tracked') }}
    window so_far as (partition by run_id, technology, method order by step)
)

select
    runs.scenario,
    steps.*
from steps
left join {{ ref('stg_runs') }} as runs using (run_id)
where (
    {% for amount in ['carried', 'lost', 'held'] -%}
        {{ amount }}_t >= lowest * {{ amount }}_mwh - slack_t
        and {{ amount }}_t <= highest * {{ amount }}_mwh + slack_t
        and
    {% endfor -%}
    -- By weighted average, what leaves has the rate of what stays.
    (
        method = 'fifo'
        or abs(carried_t * held_mwh - held_t * carried_mwh) <= slack_t * (held_mwh + carried_mwh)
    )
) is not true
