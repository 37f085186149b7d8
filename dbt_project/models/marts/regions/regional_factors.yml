models:
  - name: regional_factors
    description: >-
      Each storage fleet's size, and what all its cycles did to cost and CO2. One row per scenario,
      region and technology that has storage, idle or not.
    data_tests:
      - grain:
          name: regional_factors_grain
          arguments: {key: [scenario, region, technology]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: region
        description: '{{ doc("region") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: cycles
        description: '{{ doc("cycles") }}'
      - name: charged_mwh
        description: '{{ doc("charged_mwh") }}'
      - name: discharged_mwh
        description: '{{ doc("discharged_mwh") }}'
      - name: acef_t_per_mwh
        description: '{{ doc("acef_t_per_mwh") }}'
      - name: accf_per_mwh
        description: '{{ doc("accf_per_mwh") }}'
      - name: net_emissions_t
        description: '{{ doc("net_emissions_t") }}'
      - name: emissions_charged_t
        description: '{{ doc("emissions_charged_t") }}'
      - name: emissions_avoided_t
        description: '{{ doc("emissions_avoided_t") }}'
      - name: net_cost
        description: '{{ doc("net_cost") }}'
      - name: cost_charged
        description: '{{ doc("cost_charged") }}'
      - name: cost_avoided
        description: '{{ doc("cost_avoided") }}'
      - name: charging_t_per_mwh
        description: '{{ doc("charging_t_per_mwh") }}'
      - name: discharging_t_per_mwh
        description: '{{ doc("discharging_t_per_mwh") }}'
      - name: charging_cost_per_mwh
        description: '{{ doc("charging_cost_per_mwh") }}'
      - name: discharging_cost_per_mwh
        description: '{{ doc("discharging_cost_per_mwh") }}'
      - name: fallback_mwh
        description: '{{ doc("fallback_mwh") }}'
      - name: fallback_share
        description: '{{ doc("fallback_share") }}'
      - name: active_hours
        description: '{{ doc("active_hours") }}'
      - name: turn
        description: '{{ doc("turn") }}'
      - name: power_mw
        description: '{{ doc("power_mw") }}'
      - name: capacity_mwh
        description: '{{ doc("capacity_mwh") }}'
      - name: efficiency
        description: '{{ doc("efficiency") }}'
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
      - name: is_booked
        description: '{{ doc("is_booked") }}'
      - name: energy_of
        description: '{{ doc("energy_of") }}'
      - name: long_run_cost
        description: '{{ doc("long_run_cost") }}'
