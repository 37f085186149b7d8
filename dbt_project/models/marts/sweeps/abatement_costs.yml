models:
  - name: abatement_costs
    description: >-
      Capital cost per tonne of CO2 abated, for a catalogue technology at one duration. One row per
      solved sample of a catalogue sweep.
    data_tests:
      - grain:
          name: abatement_costs_grain
          arguments: {key: [sweep, sample]}
    columns:
      - name: sweep
        description: '{{ doc("sweep") }}'
      - name: sample
        description: '{{ doc("sample") }}'
      - name: scenario
        description: The scenario that the sweep varies.
      - name: catalogue_technology
        description: '{{ doc("catalogue_technology") }}'
      - name: technology
        description: The study's technology whose fleet took on the catalogue entry.
      - name: currency
        description: '{{ doc("currency") }}'
      - name: abatement_cost_per_t
        description: >-
          Booked abatement cost: annual capital cost divided by annual_abatement_t. Null where
          nothing is abated.
      - name: annual_abatement_t
        description: Booked net CO2 avoided by the technology's cycles, scaled to 8,760 hours.
      - name: annual_capital_cost
        description: Capital cost times the capital recovery factor.
      - name: capital_cost
        description: Cost of power and energy capacity, in the study's currency.
      - name: power_mw
        description: '{{ doc("power_mw") }}'
      - name: deliverable_mwh
        description: >-
          Energy that the fleet delivers from full: energy capacity times round-trip efficiency.
      - name: duration_hours
        description: Deliverable energy divided by discharging capacity.
      - name: efficiency
        description: '{{ doc("efficiency") }}'
      - name: power_cost_per_mw
        description: Capital cost per MW of discharging capacity, in cost_currency.
      - name: energy_cost_per_mwh
        description: Capital cost per deliverable MWh, in cost_currency.
      - name: cost_currency
        description: Currency of the catalogue entry.
      - name: price_year
        description: Year of the entry's prices, which are not adjusted for inflation.
      - name: exchange_rate
        description: Units of the study's currency per unit of cost_currency.
      - name: lifetime_years
        description: Years over which capital is recovered.
      - name: discount_rate
        description: Discount rate per year.
      - name: source
        description: Where the entry's figures come from.
      - name: effect_abatement_cost_per_t
        description: >-
          Annual capital cost per tonne that the technology really abates. Null where it abates
          nothing.
      - name: effect_annual_abatement_t
        description: CO2 that it really abates in a year.
