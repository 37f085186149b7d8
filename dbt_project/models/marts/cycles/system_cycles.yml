models:
  - name: system_cycles
    description: >-
      Cycles of each technology's level summed over regions, and what each did to cost and CO2. One
      row per scenario, technology and cycle.
    data_tests:
      - grain:
          name: system_cycles_grain
          arguments: {key: [scenario, technology, cycle]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: cycle
        description: '{{ doc("cycle") }}'
      - name: started_at
        description: '{{ doc("started_at") }}'
      - name: ended_at
        description: '{{ doc("ended_at") }}'
      - name: active_hours
        description: '{{ doc("active_hours") }}'
      - name: charged_mwh
        description: '{{ doc("charged_mwh") }}'
      - name: discharged_mwh
        description: '{{ doc("discharged_mwh") }}'
      - name: cef_t_per_mwh
        description: '{{ doc("cef_t_per_mwh") }}'
      - name: ccf_per_mwh
        description: '{{ doc("ccf_per_mwh") }}'
      - name: quadrant
        description: '{{ doc("quadrant") }}'
      - name: is_residual
        description: '{{ doc("is_residual") }}'
      - name: is_open
        description: '{{ doc("is_open") }}'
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
      - name: cef_by_aef_t_per_mwh
        description: '{{ doc("cef_by_aef_t_per_mwh") }}'
      - name: cef_by_mef_t_per_mwh
        description: '{{ doc("cef_by_mef_t_per_mwh") }}'
      - name: ccf_by_aef_per_mwh
        description: '{{ doc("ccf_by_aef_per_mwh") }}'
      - name: ccf_by_mef_per_mwh
        description: '{{ doc("ccf_by_mef_per_mwh") }}'
      - name: effect_cef_t_per_mwh
        description: '{{ doc("effect_cef_t_per_mwh") }}'
      - name: effect_ccf_per_mwh
        description: '{{ doc("effect_ccf_per_mwh") }}'
      - name: effect_quadrant
        description: '{{ doc("effect_quadrant") }}'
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
      - name: margin
        description: '{{ doc("margin") }}'
      - name: margin_per_mwh
        description: '{{ doc("margin_per_mwh") }}'
      - name: charged_from
        description: '{{ doc("charged_from") }}'
      - name: displaced
        description: '{{ doc("displaced") }}'
      - name: label
        description: '{{ doc("label") }}'
      - name: ran_more
        description: '{{ doc("ran_more") }}'
      - name: ran_less
        description: '{{ doc("ran_less") }}'
      - name: long_run_cost
        description: '{{ doc("long_run_cost") }}'
