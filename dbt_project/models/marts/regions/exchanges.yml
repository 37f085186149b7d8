models:
  - name: exchanges
    description: >-
      Booked: who supplies whom, who charges whose storage, and whose generation discharging
      displaces. Fallback energy is in none. No effect exists by pair of regions, as it traces no
      flows. That of each region's storage is in regional_factors. One row per scenario, kind and
      pair of regions that has any energy.
    data_tests:
      - grain:
          name: exchanges_grain
          arguments: {key: [scenario, kind, from_region, to_region]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: kind
        description: >-
          supply, or a technology followed by _charging or _displacement. Charging is a part of
          supply, so do not add kinds up.
      - name: from_region
        description: The region of the generation.
      - name: to_region
        description: >-
          The region supplied, or that of the storage. Equal to from_region for local use.
      - name: technology
        description: Storage technology; null for supply.
      - name: direction
        description: supply, charging or displacement.
      - name: energy_mwh
        description: Booked energy, summed over all steps. Sum it within one kind.
      - name: emissions_t
        description: >-
          Booked CO2 of that energy, positive whether emitted or avoided. Sum it within one kind.
