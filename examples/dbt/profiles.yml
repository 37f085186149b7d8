my_analysis:
  target: local
  outputs:
    local:
      type: duckdb
      path: my_analysis.duckdb
      attach:
        - path: cyclewise-out/warehouse.duckdb
          alias: cyclewise
          read_only: true
