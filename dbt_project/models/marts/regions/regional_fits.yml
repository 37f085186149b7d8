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
          Number of regions in the fit, which are those with an ACEF and a DCI above zero.
      - name: slope_t_per_mwh
        description: Change in ACEF when DCI grows tenfold. Null unless two regions differ in DCI.
      - name: intercept_t_per_mwh
        description: The line's ACEF at a DCI of 1 t/MWh.
      - name: r_squared
        description: Share of the variance in ACEF that the line explains.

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
