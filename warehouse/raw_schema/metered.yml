# Made from meter files only.

signals:
  description: A published CO2 intensity of the grid. One row per run that has one, or that has no fuel mix.
  columns:
    kind: [varchar, "marginal or average; null where nothing tells the grid's CO2."]
    is_alone: [boolean, "True where there is no fuel mix. The run's one generator then stands in for the grid, and its output and the load mean nothing."]
    has_costs: [boolean, "False for a signal alone without a price. Costs are then zero here, and null in the marts."]
    intensity_t_per_mwh: ["double[]", "The signal, one value per step."]
marginal_bands:
  description: The marginal emission factor, estimated from changes between hours. One row per run and band of load.
  columns:
    band: [integer, "From 1, the lowest."]
    lowest_mw: [double, "Least output, in the band, of the resources that can follow load."]
    highest_mw: [double, "Their greatest output in the band."]
    mef_t_per_mwh: [double, "Change in CO2 for one more MWh from them."]
    standard_error_t_per_mwh: [double, "Its standard error, with each day as one observation."]
    steps: ["integer[]", "The steps that fall in the band."]
marginal_shares:
  description: Which carriers follow load. One row per run, band and carrier.
  columns:
    band: [integer, "As in marginal_bands."]
    carrier: [varchar, "Kind of plant or fuel."]
    share: [double, "Its change in output for one more MWh from all that can follow load."]
sites:
  description: What shares the storage's connection to the grid. One row per run that is a site.
  columns:
    net_mwh: ["double[]", "Imports less exports, one value per step."]
    net_without_storage_mwh: ["double[]", "The same, had the storage stood idle."]
    solar_mwh: ["double[]", "The site's own generation; null where it is not metered."]
    load_mwh: ["double[]", "The site's load; null where the meters do not tell."]
    import_price: ["double[]", "What a MWh imported costs; null without tariffs."]
    export_price: ["double[]", "What a MWh exported earns; null without tariffs."]
frontier_points:
  description: The metered operation, and others that the same device could have had. One row per run, technology and point.
  columns:
    technology: [varchar, "Storage technology."]
    point: [integer, "From 1, the metered operation."]
    kind: [varchar, "metered, optimum or day_before."]
    carbon_weight: [double, "Value of a tonne of CO2 in the plan's aim; null for CO2 alone."]
    margin: [double, "Earned less paid; null without a price."]
    emissions_t: [double, "CO2 of the energy drawn, less that of the energy given; null without a rate."]
    charged_mwh: [double, "Energy taken."]
    discharged_mwh: [double, "Energy given."]
    co2_basis: [varchar, "The convention that gives the CO2 rate."]
frontier_losses:
  description: What each step of the metered operation gave up for good. One row per run and technology.
  columns:
    technology: [varchar, "Storage technology."]
    margin: ["double[]", "Margin given up, one value per step; null without a price."]
    emissions_t: ["double[]", "CO2 that could have been avoided, one value per step; null without a rate."]
