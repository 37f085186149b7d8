models:
  - name: int_conventions_attributed
    description: >-
      Scenarios attributed again with the other headroom, and in the reverse order. One row per run,
      technology and convention.
