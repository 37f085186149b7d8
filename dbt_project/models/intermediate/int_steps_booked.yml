models:
  - name: int_steps_booked
    description: >-
      Bookings summed by step, without idle steps. One row per run, technology, region and step. A
      null region is the whole system; only scenarios have the others.
