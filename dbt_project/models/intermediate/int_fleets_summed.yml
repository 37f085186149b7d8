models:
  - name: int_fleets_summed
    description: >-
      Size and levels of storage. One row per run, technology and region. A null region is the whole
      system; only scenarios have the others.
