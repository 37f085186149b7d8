{{ config(tags=['whole_warehouse', 'appraisal']) }}

select * from {{ with_published(source('raw', 'appraisals')) }}
order by appraisal
