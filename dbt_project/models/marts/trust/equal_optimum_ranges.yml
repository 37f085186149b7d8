models:
  - name: equal_optimum_ranges
    description: >-
      How far each result moves among equally optimal dispatches. One row per scenario, technology
      and measure.
    data_tests:
      - grain:
          name: equal_optimum_ranges_grain
          arguments: {key: [scenario, technology, measure]}
    columns:
      - name: scenario
        description: '{{ doc("scenario") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: measure
        description: >-
          Name of a column of equal_optima. Its factors are booked unless they begin with effect_.
      - name: optima
        description: Number of dispatches that have a value, the reported one included.
      - name: reported
        description: Value for the dispatch that the other marts report.
      - name: lowest
        description: Lowest value among the dispatches.
      - name: highest
        description: Highest value among the dispatches.
