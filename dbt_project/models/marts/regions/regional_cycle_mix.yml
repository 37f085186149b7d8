models:
  - name: regional_cycle_mix
    description: >-
      Booked: what charged each regional cycle and what it displaced. No effect exists by direction
      and booked carrier. Its CO2 and cost are in regional_cycles, and the carriers that really ran
      more or less in regional_cycle_effect_mix. One row per scenario, region, technology, cycle,
      direction and carrier.
    data_tests:
      - grain:
          name: regional_cycle_mix_grain
          arguments: {key: [scenario, region, technology, cycle, direction, carrier]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: region
        description: '{{ doc("region") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: cycle
        description: '{{ doc("cycle") }}'
      - name: direction
        description: '{{ doc("direction") }}'
      - name: carrier
        description: '{{ doc("carrier") }}'
      - name: energy_mwh
        description: '{{ doc("energy_mwh") }}'
      - name: imported_mwh
        description: '{{ doc("imported_mwh") }}'
      - name: fallback_mwh
        description: '{{ doc("fallback_mwh") }}'
      - name: emissions_t
        description: '{{ doc("emissions_t") }}'
      - name: cost
        description: '{{ doc("cost") }}'
      - name: energy_share
        description: '{{ doc("energy_share") }}'
      - name: net_emissions_t
        description: '{{ doc("signed_emissions_t") }}'
      - name: net_cost
        description: '{{ doc("signed_cost") }}'
