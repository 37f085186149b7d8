models:
  - name: quadrants
    description: >-
      System cycles by quadrant, as booked and by effect. A cycle may lie in one quadrant as booked
      and in another by effect. Empty quadrants are included, and cycles without factors left out.
      One row per scenario, technology and quadrant.
    data_tests:
      - grain:
          name: quadrants_grain
          arguments: {key: [scenario, technology, quadrant]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: quadrant
        description: The quadrant, from 1 to 4.
      - name: meaning
        description: What the quadrant means, in a few words.
      - name: cycles
        description: Booked number of cycles in the quadrant.
      - name: discharged_mwh
        description: >-
          Booked to the quadrant: the energy that those cycles discharged.
      - name: net_emissions_t
        description: '{{ doc("net_emissions_t") }}'
      - name: net_cost
        description: '{{ doc("net_cost") }}'
      - name: cycle_share
        description: Booked share of the quadrant in the technology's cycles.
      - name: energy_share
        description: Booked share of the quadrant in the energy that those cycles discharged.
      - name: effect_cycles
        description: Number of cycles that are in the quadrant by effect.
      - name: effect_discharged_mwh
        description: Energy that those cycles discharged.
      - name: effect_emissions_t
        description: Their effect on CO2. Negative is good.
      - name: effect_cost
        description: Their effect on cost. Negative is good.
      - name: effect_cycle_share
        description: Their share of the technology's cycles.
      - name: effect_energy_share
        description: Their share of the energy that its cycles discharged.
