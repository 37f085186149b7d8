sources:
  - name: raw
    schema: raw
    tables:
      - {name: long_runs, description: "How the long run was found. One row per planned run."}
      - {name: long_run_changes, description: "Changes in totals. One row per run and removal."}
      - {name: long_run_capacities, description: "What was built. One row per run, removal, region and carrier."}
      - {name: long_run_shortfalls, description: "Unserved demand, as series. One row per run, removal and region."}
      - {name: long_run_steps, description: "Long-run cost. One row per run, fleet and step."}
