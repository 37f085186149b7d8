sources:
  - name: raw
    schema: raw
    tables:
      - {name: signals, description: "A published CO2 intensity, as a series. One row per run."}
      - {name: marginal_bands, description: "Estimated marginal factors. One row per run and band."}
      - {name: marginal_shares, description: "What follows load. One row per run, band and carrier."}
      - {name: sites, description: "A site's flows and tariffs, as series. One row per run."}
      - {name: frontier_points, description: "What storage could have done. One row per run, technology and point."}
      - {name: frontier_losses, description: "What each step gave up, as series. One row per run and technology."}
