models:
  - name: carriers
    description: >-
      Which plant ran more or less because of storage. One row per scenario, technology and carrier.
    data_tests:
      - grain:
          name: carriers_grain
          arguments: {key: [scenario, technology, carrier]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: carrier
        description: '{{ doc("carrier") }}'
      - name: basis
        description: '{{ doc("basis") }}'
      - name: output_change_mwh
        description: >-
          Change in the carrier's electricity output, on the scenario's basis. Positive is more.
