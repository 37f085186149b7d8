{{ config(tags=['whole_warehouse', 'appraisal']) }}

select * from {{ with_published(source('raw', 'appraisal_notes')) }}
order by appraisal asc, severity desc, note asc
