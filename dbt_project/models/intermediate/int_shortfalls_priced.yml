models:
  - name: int_shortfalls_priced
    description: >-
      Unserved energy priced as if each region's fallback had covered it. One row per counterfactual
      run, and per scenario that has one.
