select distinct
    runs.scenario,
    notes.severity,
    notes.note
from {{ source('raw', 'notes') }} as notes
inner join {{ ref('stg_runs') }} as runs using (run_id)
where runs.purpose = 'scenario'
order by runs.scenario asc, notes.severity desc, notes.note asc
