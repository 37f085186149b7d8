models:
  - name: int_bookings_unnested
    description: >-
      The generation that storage drew on or displaced. One row per run, step, region, technology,
      direction, carrier and source.
