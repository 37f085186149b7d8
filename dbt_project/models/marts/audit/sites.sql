with steps as (
    select
        run_id,
        unnest(net_mwh) as net_mwh,
        unnest(net_without_storage_mwh) as without_mwh,
        unnest(solar_mwh) as solar_mwh,
        unnest(load_mwh) as load_mwh,
        unnest(import_price) as import_price,
        unnest(export_price) as export_price
    from {{ source('raw', 'sites') }}
),

directed as (
    select
        *,
        greatest(net_mwh, 0) as imported_mwh,
        greatest(-net_mwh, 0) as exported_mwh,
        greatest(without_mwh, 0) as imported_without_mwh,
        greatest(-without_mwh, 0) as exported_without_mwh
    from steps
)

select
    runs.scenario,
    sum(load_mwh) as load_mwh,
    sum(solar_mwh) as solar_mwh,
    sum(imported_mwh) as site_imported_mwh,
    sum(exported_mwh) as site_exported_mwh,
    sum(imported_without_mwh) as imported_without_storage_mwh,
    sum(exported_without_mwh) as exported_without_storage_mwh,
    sum(greatest(exported_without_mwh - exported_mwh, 0)) as charged_from_surplus_mwh,
    sum(greatest(imported_without_mwh - imported_mwh, 0)) as discharged_to_load_mwh,
    sum(imported_mwh * import_price - exported_mwh * export_price) as bill,
    sum(imported_without_mwh * import_price - exported_without_mwh * export_price)
        as bill_without_storage
from directed
inner join {{ ref('stg_runs') }} as runs using (run_id)
where runs.purpose = 'scenario'
group by runs.scenario
order by runs.scenario
