models:
  - name: generation
    description: >-
      Capacity, output, cost and CO2 of generation. One row per scenario, region and carrier.
    data_tests:
      - grain:
          name: generation_grain
          arguments: {key: [scenario, region, carrier]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: region
        description: '{{ doc("region") }}'
      - name: carrier
        description: '{{ doc("carrier") }}'
      - name: generators
        description: Number of generators.
      - name: capacity_mw
        description: Electrical capacity; null where unknown.
      - name: generation_mwh
        description: '{{ doc("generation_mwh") }}'
      - name: cost
        description: Operating cost, without carbon price.
      - name: emissions_t
        description: CO2 emitted.
