models:
  - name: quadrants
    description: >-
      System cycles by quadrant, empty quadrants included. Cycles without factors are left out. One
      row per scenario, technology and quadrant.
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
        description: '{{ doc("cycles") }}'
      - name: discharged_mwh
        description: '{{ doc("discharged_mwh") }}'
      - name: net_emissions_t
        description: '{{ doc("net_emissions_t") }}'
      - name: net_cost
        description: '{{ doc("net_cost") }}'
      - name: cycle_share
        description: The quadrant's share of the technology's cycles.
      - name: energy_share
        description: The quadrant's share of the energy that those cycles discharged.
