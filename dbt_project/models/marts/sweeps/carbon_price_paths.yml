models:
  - name: carbon_price_paths
    description: >-
      Results along the sweeps that vary the carbon price. One row per sweep, sample and technology,
      so system totals repeat for each technology.
    data_tests:
      - grain:
          name: carbon_price_paths_grain
          arguments: {key: [sweep, sample, technology]}
    columns:
      - name: sweep
        description: '{{ doc("sweep") }}'
      - name: sample
        description: '{{ doc("sample") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: scenario
        description: The scenario that the sweep varies.
      - name: currency
        description: '{{ doc("currency") }}'
      - name: carbon_price
        description: >-
          Price per tonne added to cost in dispatch and ranking, but not in any reported cost.
      - name: total_cost
        description: '{{ doc("total_cost") }}'
      - name: total_emissions_t
        description: '{{ doc("total_emissions_t") }}'
      - name: discharged_mwh
        description: '{{ doc("discharged_mwh") }}'
      - name: acef_t_per_mwh
        description: '{{ doc("acef_t_per_mwh") }}'
      - name: accf_per_mwh
        description: '{{ doc("accf_per_mwh") }}'
      - name: quadrant_1_cycles
        description: '{{ doc("quadrant_1_cycles") }}'
      - name: quadrant_2_cycles
        description: '{{ doc("quadrant_2_cycles") }}'
      - name: quadrant_3_cycles
        description: '{{ doc("quadrant_3_cycles") }}'
      - name: quadrant_4_cycles
        description: '{{ doc("quadrant_4_cycles") }}'
      - name: quadrant_1_share
        description: '{{ doc("quadrant_1_share") }}'
      - name: quadrant_2_share
        description: '{{ doc("quadrant_2_share") }}'
      - name: quadrant_3_share
        description: '{{ doc("quadrant_3_share") }}'
      - name: quadrant_4_share
        description: '{{ doc("quadrant_4_share") }}'
      - name: quadrant_1_energy_share
        description: '{{ doc("quadrant_1_energy_share") }}'
      - name: quadrant_2_energy_share
        description: '{{ doc("quadrant_2_energy_share") }}'
      - name: quadrant_3_energy_share
        description: '{{ doc("quadrant_3_energy_share") }}'
      - name: quadrant_4_energy_share
        description: '{{ doc("quadrant_4_energy_share") }}'
      - name: effect_acef_t_per_mwh
        description: '{{ doc("effect_acef_t_per_mwh") }}'
      - name: effect_accf_per_mwh
        description: '{{ doc("effect_accf_per_mwh") }}'
      - name: effect_emissions_t
        description: '{{ doc("effect_emissions_t") }}'
      - name: effect_cost
        description: '{{ doc("effect_cost") }}'
      - name: curtailment_avoided_mwh
        description: '{{ doc("curtailment_avoided_mwh") }}'
      - name: unserved_avoided_mwh
        description: '{{ doc("unserved_avoided_mwh") }}'
      - name: spill_avoided_mwh
        description: '{{ doc("spill_avoided_mwh") }}'
      - name: effect_lost_load_cost
        description: '{{ doc("effect_lost_load_cost") }}'
      - name: effect_quadrant_1_energy_share
        description: '{{ doc("effect_quadrant_1_energy_share") }}'
      - name: effect_quadrant_2_energy_share
        description: '{{ doc("effect_quadrant_2_energy_share") }}'
      - name: effect_quadrant_3_energy_share
        description: '{{ doc("effect_quadrant_3_energy_share") }}'
      - name: effect_quadrant_4_energy_share
        description: '{{ doc("effect_quadrant_4_energy_share") }}'
