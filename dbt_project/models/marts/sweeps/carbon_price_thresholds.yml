models:
  - name: carbon_price_thresholds
    description: >-
      The carbon price at which cycles that save money and add CO2 all but vanish. One row per
      technology and sweep that varies the price.
    data_tests:
      - grain:
          name: carbon_price_thresholds_grain
          arguments: {key: [sweep, technology]}
    columns:
      - name: sweep
        description: '{{ doc("sweep") }}'
      - name: technology
        description: '{{ doc("technology") }}'
      - name: scenario
        description: The scenario that the sweep varies.
      - name: currency
        description: '{{ doc("currency") }}'
      - name: threshold_price
        description: >-
          Booked threshold: the lowest price tried at and above which the booked quadrant 2 never
          exceeds vanished_share. Null if there is none. By what storage really changed, it is
          effect_threshold_price.
      - name: last_price_before
        description: >-
          Booked quadrant 2 exceeds vanished_share at this price and at no higher one tried. Null if
          there is none.
      - name: vanished_share
        description: The share of discharged energy that counts as all but vanished.
      - name: lowest_price
        description: Lowest price tried.
      - name: highest_price
        description: Highest price tried.
      - name: effect_threshold_price
        description: >-
          Lowest price tried at and above which quadrant 2 by effect never exceeds vanished_share.
          Null if there is none.
      - name: effect_last_price_before
        description: As last_price_before, with quadrants by effect.
