-- A numerical integral may miss a little, with a warning. One that misses this much is no result.
{{ config(meta={'dagster': {'ref': {'name': 'int_step_effects_summed'}}}) }}

select
    * exclude (run_id, total),
    'Set method.effect to stepwise or none.' as cure
from {{ effect_remainders() }}
where
    not isfinite(remainder)
    or abs(remainder)
    > {{ var('refused_remainder_share') }} * greatest(gross, abs(change)) + 1e-4 * total + 1e-3
