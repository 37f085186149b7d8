models:
  - name: regions
    description: >-
      Each region's demand, trade, carbon intensity and siting regime, beside the effect of its
      storage. One row per scenario and region.
    data_tests:
      - grain:
          name: regions_grain
          arguments: {key: [scenario, region]}
      - sums_to_the_effect:
          name: regions_sum_to_the_effect
          arguments:
            totals: ref('effects')
            key: [scenario]
          config: {meta: {dagster: {ref: {name: regions}}}}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: region
        description: '{{ doc("region") }}'
      - name: longitude
        description: Longitude or x; null where unknown.
      - name: latitude
        description: Latitude or y; null where unknown.
      - name: demand_mwh
        description: '{{ doc("demand_mwh") }}'
      - name: losses_mwh
        description: '{{ doc("losses_mwh") }}'
      - name: unserved_mwh
        description: '{{ doc("unserved_mwh") }}'
      - name: generation_mwh
        description: '{{ doc("generation_mwh") }}'
      - name: generation_cost
        description: '{{ doc("generation_cost") }}'
      - name: generation_emissions_t
        description: '{{ doc("generation_emissions_t") }}'
      - name: supply_mwh
        description: >-
          Booked effective supply: the generation that the region kept, and what it received.
      - name: imported_mwh
        description: Booked generation received from other regions.
      - name: gci_t_per_mwh
        description: '{{ doc("gci_t_per_mwh") }}'
      - name: dci_t_per_mwh
        description: >-
          Booked demand carbon intensity (DCI): CO2 per MWh of effective supply.
      - name: net_export_mwh
        description: >-
          Generation and discharging less demand, losses and charging. Negative for an importer.
      - name: local_share
        description: Booked share of effective supply that the region generated itself.
      - name: imported_share
        description: Booked share of effective supply that came from other regions.
      - name: regime
        description: >-
          Booked siting regime: the first that fits of high-emission peaker, clean-surplus exporter,
          deficit importer and other exporter.
      - name: effect_emissions_t
        description: >-
          Effect of the region's storage on the whole system's CO2, wherever that is emitted.
          Negative is good. Zero without storage, and null without an effect.
      - name: effect_cost
        description: The same for the whole system's operating cost.
      - name: effect_lost_load_cost
        description: '{{ doc("effect_lost_load_cost") }}'

unit_tests:
  - name: the_first_regime_that_fits_wins
    model: regions
    given:
      - input: ref('int_runs_totalled')
        rows:
          - {run_id: 1, scenario: s, purpose: scenario, gci_t_per_mwh: 0.2}
      - input: ref('int_regions_totalled')
        format: csv
        rows: |
          run_id,region,demand_mwh,losses_mwh,generation_mwh,generation_emissions_t
          1,peaker,200,0,100,50
          1,clean,50,0,100,10
          1,importer,90,20,100,10
          1,dirty but self-supplied,50,0,100,50
      - input: ref('exchanges')
        format: csv
        rows: |
          scenario,direction,to_region,energy_mwh,emissions_t
          s,supply,peaker,200,60
          s,supply,clean,50,0
          s,supply,importer,110,15
          s,supply,dirty but self-supplied,50,25
      - input: ref('regional_factors')
        rows: []
      - input: source('raw', 'effects')
        rows: []
      - input: source('raw', 'signals')
        rows: []
    expect:
      rows:
        - {region: peaker, regime: high-emission peaker}
        - {region: clean, regime: clean-surplus exporter}
        - {region: importer, regime: deficit importer}
        - {region: dirty but self-supplied, regime: other exporter}
