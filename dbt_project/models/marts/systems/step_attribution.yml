models:
  - name: step_attribution
    description: >-
      Booked: the generation that storage drew on or displaced, at the finest grain. No effect
      exists by direction, booked carrier and source. That of each step, region and technology is in
      regional_step_effects. One row per scenario, step, region, technology, direction, carrier and
      source that has any energy.
    data_tests:
      - grain:
          name: step_attribution_grain
          arguments: {key: [scenario, step, region, technology, direction, carrier, source]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: step
        description: '{{ doc("step") }}'
      - name: starts_at
        description: '{{ doc("starts_at") }}'
      - name: region
        description: The region of the storage.
      - name: technology
        description: '{{ doc("technology") }}'
      - name: direction
        description: '{{ doc("direction") }}'
      - name: carrier
        description: '{{ doc("carrier") }}'
      - name: source
        description: >-
          local or imported by where the generation lies; fallback where there was none to book.
      - name: energy_mwh
        description: '{{ doc("energy_mwh") }}'
      - name: cost
        description: '{{ doc("cost") }}'
      - name: emissions_t
        description: '{{ doc("emissions_t") }}'
      - name: net_emissions_t
        description: '{{ doc("signed_emissions_t") }}'
      - name: net_cost
        description: '{{ doc("signed_cost") }}'
