models:
  - name: int_dispatches_attributed
    description: What the attribution kernel found, still as lists. One row per attributed run.
