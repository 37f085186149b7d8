models:
  - name: alignment_gaps
    description: >-
      What system cycles paid their owner, against what they did to CO2. One row per scenario and
      technology that has nodal prices from a cost objective.
    data_tests:
      - grain:
          name: alignment_gaps_grain
          arguments: {key: [scenario, technology]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: cycles
        description: '{{ doc("cycles") }}'
      - name: discharged_mwh
        description: '{{ doc("discharged_mwh") }}'
      - name: margin
        description: '{{ doc("margin") }}'
      - name: net_cost
        description: '{{ doc("net_cost") }}'
      - name: net_emissions_t
        description: '{{ doc("net_emissions_t") }}'
      - name: profitable_cycles
        description: Number of cycles with a positive margin.
      - name: misaligned_cycles
        description: >-
          Booked number of misaligned cycles: those that pay their owner and raise emissions.
      - name: misaligned_mwh
        description: >-
          Booked as misaligned: the energy that those cycles discharged.
      - name: misaligned_emissions_t
        description: Booked net CO2 that the misaligned cycles add.
      - name: misaligned_margin
        description: >-
          Booked as misaligned: the margin that those cycles earned.
      - name: unrewarded_cycles
        description: >-
          Booked number of unrewarded cycles: those that cut emissions without paying their owner.
      - name: unrewarded_mwh
        description: >-
          Booked as unrewarded: the energy that those cycles discharged.
      - name: unrewarded_abatement_t
        description: Booked net CO2 that the unrewarded cycles avoid.
      - name: margin_per_mwh
        description: '{{ doc("margin_per_mwh") }}'
      - name: misaligned_energy_share
        description: Booked as misaligned, as a share of all discharged energy.
      - name: effect_emissions_t
        description: '{{ doc("effect_emissions_t") }}'
      - name: effect_cost
        description: '{{ doc("effect_cost") }}'
      - name: effect_misaligned_cycles
        description: As misaligned_cycles, by effect.
      - name: effect_misaligned_mwh
        description: As misaligned_mwh, by effect.
      - name: effect_misaligned_emissions_t
        description: As misaligned_emissions_t, by effect.
      - name: effect_unrewarded_cycles
        description: As unrewarded_cycles, by effect.
      - name: effect_unrewarded_mwh
        description: As unrewarded_mwh, by effect.
      - name: effect_unrewarded_abatement_t
        description: As unrewarded_abatement_t, by effect.
      - name: effect_misaligned_energy_share
        description: As misaligned_energy_share, by effect.
