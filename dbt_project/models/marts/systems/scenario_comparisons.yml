models:
  - name: scenario_comparisons
    description: >-
      How results change from one scenario to another, with retuning told from structural change.
      One row per ordered pair of scenarios and technology that both have.
    data_tests:
      - grain:
          name: scenario_comparisons_grain
          arguments: {key: [from_scenario, to_scenario, technology]}
    columns:
      - name: from_scenario
        description: The scenario to start from.
      - name: to_scenario
        description: The scenario compared with it. Every change is this one less the other.
      - name: technology
        description: '{{ doc("technology") }}'
      - name: kind
        description: >-
          retuning (same system, other objective or carbon price), structural (other system, same
          objective and carbon price), both, or neither.
      - name: acef_change_t_per_mwh
        description: Booked ACEF's change.
      - name: accf_change_per_mwh
        description: Booked ACCF's change; null if the currencies differ.
      - name: discharged_change_mwh
        description: Change in the energy discharged.
      - name: quadrant_1_share_change
        description: Booked change in the share of cycles in quadrant 1.
      - name: quadrant_2_share_change
        description: Booked change in the share of cycles in quadrant 2.
      - name: quadrant_3_share_change
        description: Booked change in the share of cycles in quadrant 3.
      - name: quadrant_4_share_change
        description: Booked change in the share of cycles in quadrant 4.
      - name: total_emissions_change_t
        description: >-
          Change in the whole system's CO2. Do not sum it: it is repeated on each technology's row.
          system_comparisons has it once.
      - name: total_cost_change
        description: >-
          Change in the whole system's cost; null if the currencies differ. Do not sum it: it is
          repeated on each technology's row. system_comparisons has it once.
      - name: effect_acef_change_t_per_mwh
        description: Change in the effect on CO2 per MWh discharged.
      - name: effect_accf_change_per_mwh
        description: >-
          Change in the effect on cost per MWh discharged; null if the currencies differ.
      - name: effect_quadrant_1_energy_share_change
        description: Change in the share of discharge that is in quadrant 1 by effect.
      - name: effect_quadrant_2_energy_share_change
        description: Change in the share of discharge that is in quadrant 2 by effect.
      - name: effect_quadrant_3_energy_share_change
        description: Change in the share of discharge that is in quadrant 3 by effect.
      - name: effect_quadrant_4_energy_share_change
        description: Change in the share of discharge that is in quadrant 4 by effect.
      - name: effect_emissions_change_t
        description: Change in the technology's effect on CO2.
      - name: effect_cost_change
        description: Change in the technology's effect on cost; null if the currencies differ.
