models:
  - name: sites
    description: >-
      A site's energy and bill, with its storage and without. Imports and exports are netted within
      each step. One row per scenario that has a site.
    data_tests:
      - grain:
          name: sites_grain
          arguments: {key: [scenario]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: load_mwh
        description: The site's own use. Null where the meters do not tell.
      - name: solar_mwh
        description: The site's own generation. Null where it is not metered.
      - name: site_imported_mwh
        description: Energy taken from the grid.
      - name: site_exported_mwh
        description: Energy given to the grid.
      - name: imported_without_storage_mwh
        description: What it would have taken, had the storage stood idle.
      - name: exported_without_storage_mwh
        description: What it would then have given.
      - name: charged_from_surplus_mwh
        description: Charging that would otherwise have been exported. The rest was imported.
      - name: discharged_to_load_mwh
        description: Discharge that replaced imports. The rest was exported.
      - name: bill
        description: Imports at their tariff less exports at theirs, with no standing charge.
      - name: bill_without_storage
        description: The same without the storage. The difference is the storage's margin.
