models:
  - name: regional_fits
    description: >-
      The least-squares line of regional ACEF against log10(DCI), with each region counted once. One
      row per scenario and technology.
    data_tests:
      - grain:
          name: regional_fits_grain
          arguments: {key: [scenario, technology]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: regions
        description: >-
          Booked fit's number of regions, which are those with an ACEF and a DCI above zero.
      - name: slope_t_per_mwh
        description: >-
          Booked ACEF's change when DCI grows tenfold. Null unless two regions differ in DCI.
      - name: intercept_t_per_mwh
        description: Booked ACEF on the line, at a DCI of 1 t/MWh.
      - name: r_squared
        description: Booked ACEF's share of variance that the line explains.
      - name: effect_regions
        description: As regions, for the effect on CO2 per MWh.
      - name: effect_slope_t_per_mwh
        description: As slope_t_per_mwh, for the effect on CO2 per MWh.
      - name: effect_intercept_t_per_mwh
        description: As intercept_t_per_mwh, for the effect on CO2 per MWh.
      - name: effect_r_squared
        description: As r_squared, for the effect on CO2 per MWh.

unit_tests:
  - name: the_fit_is_in_log10_and_skips_regions_without_emissions
    model: regional_fits
    given:
      - input: ref('regional_factors')
        rows:
          - {scenario: s, region: a, technology: t, acef_t_per_mwh: -0.5}
          - {scenario: s, region: b, technology: t, acef_t_per_mwh: -0.25}
          - {scenario: s, region: c, technology: t, acef_t_per_mwh: 9}
      - input: ref('regions')
        rows:
          - {scenario: s, region: a, dci_t_per_mwh: 0.01}
          - {scenario: s, region: b, dci_t_per_mwh: 1}
          - {scenario: s, region: c, dci_t_per_mwh: 0}
    expect:
      rows:
        - {regions: 2, slope_t_per_mwh: 0.125, intercept_t_per_mwh: -0.25, r_squared: 1}
