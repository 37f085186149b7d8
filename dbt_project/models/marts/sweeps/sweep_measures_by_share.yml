models:
  - name: sweep_measures_by_share
    description: >-
      The spread of each sweep measure, by the first technology's share of energy capacity. One row
      per sweep, technology, measure and tenth of that share that has samples.
    data_tests:
      - grain:
          name: sweep_measures_by_share_grain
          arguments: {key: [sweep, technology, measure, share_from]}
    columns:
      - name: sweep
        description: '{{ doc("sweep") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: measure
        description: >-
          Name of a column of sweep_measures. Those of CO2 are booked unless they begin with
          effect_.
      - name: share_from
        description: Lower end of the first technology's share of energy capacity, included.
      - name: share_to
        description: Upper end of that share, excluded unless it is 1.
      - name: first_technology
        description: '{{ doc("first_technology") }}'
      - name: samples
        description: Number of samples with a value.
      - name: mean
        description: Mean over the samples.
      - name: p05
        description: 5th percentile.
      - name: p25
        description: Lower quartile.
      - name: median
        description: Median.
      - name: p75
        description: Upper quartile.
      - name: p95
        description: 95th percentile.
