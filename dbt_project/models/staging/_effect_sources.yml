sources:
  - name: raw
    schema: raw
    tables:
      - {name: effects, description: "How the effect was found, and its total. One row per run."}
      - {name: step_effects, description: "The effect. One row per run, fleet and step."}
      - {name: unit_effects, description: "The effect. One row per run, device and region."}
      - {name: carrier_effects, description: "Output changed. One row per run, fleet, step and carrier."}
      - {name: unserved_effects, description: "Demand saved. One row per run, fleet, step and its region."}
      - {name: marginal_rates, description: "Marginal CO2 and cost, as series. One row per run and region."}
