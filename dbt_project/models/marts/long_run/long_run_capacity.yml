models:
  - name: long_run_capacity
    description: >-
      What was built and run more or less because of storage: the plan with it, less the plan
      without. The removed storage itself has no row. One row per scenario, removal, region and
      carrier.
    data_tests:
      - grain:
          name: long_run_capacity_grain
          arguments: {key: [scenario, removed, region, carrier]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: removed
        description: '{{ doc("long_run_removed") }}'
      - name: region
        description: The region. A line between two has both, as in "north – south".
      - name: carrier
        description: The network's carrier, or the technology for storage that stays.
      - name: kind
        description: >-
          plant, which supplies electricity; line, for Lines, Transformers and Links between
          electricity buses; storage; or other, such as a heat pump or a store of fuel.
      - name: capacity_change_mw
        description: >-
          Change in power: electrical output for plant and storage, else PyPSA's nominal power.
          What has no limit counts as 0.
      - name: capacity_change_mwh
        description: Change in the energy that storage and other stores can hold.
      - name: output_change_mwh
        description: >-
          Change in electricity generated or discharged, or in the dispatch of other assets. Null
          for a line.
      - name: capital_cost_change
        description: Change in capital cost.
      - name: capacity_mw
        description: Power in the plan with the storage.
      - name: capacity_without_mw
        description: Power in the plan without it.
