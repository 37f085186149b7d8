with measures as (
    select
        scenario,
        technology,
        optimum,
        columns(
            '^(cycles|discharged_mwh|acef_.*|accf_.*|net_.*|(dis)?charging_.*|quadrant_.*)$'
            || '|^effect_'
        )::double
    from {{ ref('equal_optima') }}
),

readings as (
    select * from measures
    unpivot (reading for measure in (columns(* exclude (scenario, technology, optimum))))
)

select
    scenario,
    technology,
    measure,
    count(*) as optima,
    max(reading) filter (where optimum = 0) as reported,
    min(reading) as lowest,
    max(reading) as highest
from readings
group by all
order by scenario, technology, measure
