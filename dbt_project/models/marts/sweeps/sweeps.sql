{{ config(tags=['whole_warehouse']) }}

select
    sweep,
    declared.scenario,
    declared.kind,
    declared.samples,
    count(*) filter (where done.status = 'solved') as solved_samples,
    count(*) filter (where done.status = 'infeasible') as infeasible_samples,
    count(*) filter (where done.status = 'failed') as failed_samples,
    greatest(declared.samples - count(done.sample), 0) as pending_samples,
    declared.study_file,
    declared.definition_hash
from {{ with_published(source('raw', 'sweeps')) }} as declared
left join {{ with_published(ref('sweep_samples')) }} as done using (sweep)
group by
    sweep, declared.scenario, declared.kind, declared.samples,
    declared.study_file, declared.definition_hash
order by sweep
