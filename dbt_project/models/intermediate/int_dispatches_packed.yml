models:
  - name: int_dispatches_packed
    description: >-
      A whole dispatch as one value, which is how the attribution kernel takes it. One row per
      attributed run.
