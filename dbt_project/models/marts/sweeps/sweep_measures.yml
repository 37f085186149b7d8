models:
  - name: sweep_measures
    description: >-
      How hard each technology works in a sample, and for what. One row per sweep, sample and
      technology.
    data_tests:
      - grain:
          name: sweep_measures_grain
          arguments: {key: [sweep, sample, technology]}
    columns:
      - name: sweep
        description: '{{ doc("sweep") }}'
      - name: sample
        description: '{{ doc("sample") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: first_technology
        description: '{{ doc("first_technology") }}'
      - name: first_capacity_share
        description: The first technology's share of all energy capacity in the sample.
      - name: capacity_share
        description: This technology's share of all energy capacity in the sample.
      - name: active_hours
        description: "Activated hours: those with charging or discharging."
      - name: equivalent_cycles
        description: Energy discharged divided by energy capacity.
      - name: normalised_utilisation
        description: Share of all discharged energy divided by share of energy capacity.
      - name: normalised_abatement
        description: Booked share of all net abatement, divided by share of energy capacity.
      - name: chg_ci_t_per_mwh
        description: >-
          Booked ChgCI: CO2 emitted for charging, per MWh charged.
      - name: dis_ci_t_per_mwh
        description: >-
          Booked DisCI: CO2 avoided by discharging, per MWh charged.
      - name: delta_ci_t_per_mwh
        description: Booked DisCI less ChgCI. Positive is good.
      - name: stress_share
        description: >-
          Booked share of the technology in the CO2 that storage avoids in the 1% of hours with the
          highest emissions.
      - name: effect_normalised_abatement
        description: Share of storage's effect on CO2, over share of energy capacity.
      - name: effect_delta_ci_t_per_mwh
        description: CO2 that the technology really abates, per MWh charged. Positive is good.
