# Made from a network or a meter file.

dispatches:
  description: Where a dispatch came from. One row per run.
  columns:
    part: [varchar, "Investment period or stochastic scenario, where the source has several."]
    origin: [varchar, "solved (by cyclewise), given (solved beforehand) or metered."]
    objective: [varchar, "cost or emissions; null unless cyclewise solved it."]
    solver_status: [varchar, "optimal or within_gap; null unless cyclewise solved it."]
    solver_path: [varchar, "fast or pypsa; null unless cyclewise solved it."]
    objective_value: [double, "Value of the dispatch objective, tie-breaking term included."]
    optimality_gap: [double, "Proven relative distance from the optimum, at most."]
    solve_seconds: [double, "Time that the solve took."]
    has_clock: [boolean, "False where steps had no dates, so that times are made up."]
    cost_only: [boolean, "True where the study does without CO2, so that emission factors may be missing."]
    has_costs: [boolean, "False where costs only rank the resources, so that no result may rest on them. Null is true."]
    has_drafted_costs: [boolean, "True where a fuel mix still has the costs of its draft. Null is false."]
    time_zone: [varchar, "The source's time zone where known. Times are then stored in UTC."]
    other_cost: [double, "Operating cost outside electricity generation: storage, links, other sectors."]
    other_emissions_t: [double, "Emissions outside electricity generation."]
    network_carbon_price: [double, "Price per tonne that the network itself carries, on its atmosphere or as a cap's shadow price."]
steps:
  description: Time steps. One row per run and step.
  columns:
    step: [integer, "Position in time, from 1."]
    starts_at: [timestamp, "When the step begins."]
    duration_hours: [double, "Time that passes for storage during the step."]
    hours: [double, "Hours that the step stands for. Every energy is power times this."]
    cost_weight: [double, "Hours that the step counts for in cost, divided by hours. Usually 1."]
regions:
  description: Regions and their demand. One row per run and region.
  columns:
    region: [varchar, "Name of the region."]
    longitude: [double, "Longitude or x; null where unknown."]
    latitude: [double, "Latitude or y; null where unknown."]
    load_mwh: ["double[]", "Series of demand served, with exports and other sectors' draw."]
    losses_mwh: ["double[]", "Series of transmission losses booked to the region."]
    unserved_mwh: ["double[]", "Series of demand not served. It is not part of load_mwh."]
generators:
  description: Whatever supplies electricity, storage and load shedding apart. One row per run and generator.
  columns:
    generator: [varchar, "Name, unique within the run."]
    region: [varchar, "Region that it feeds."]
    carrier: [varchar, "Kind of plant or fuel."]
    capacity_mw: [double, "Electrical capacity; null where unknown."]
    is_dispatchable: [boolean, "False where weather sets its availability."]
    is_must_run: [boolean, "True where it does not follow load, so that it ranks before all others. Null is false."]
    efficiency: ["double[]", "Series of conversion efficiency. Only derated headroom uses it."]
    cost_per_mwh: ["double[]", "Series of marginal cost per electrical MWh, without carbon price."]
    emissions_t_per_mwh: ["double[]", "Series of CO2 per electrical MWh."]
    output_mwh: ["double[]", "Series of energy generated, never negative."]
    available_mwh: ["double[]", "Series of energy that it could have generated."]
fleets:
  description: Storage and its operation. One row per run, region and technology.
  columns:
    region: [varchar, "Region that it is connected to."]
    technology: [varchar, "Storage technology."]
    energy_of: [varchar, "What its MWh are of; null for electricity."]
    is_booked: [boolean, "False for a store of another sector, whose flows are not the grid's; null for true."]
    power_mw: [double, "Discharging capacity on the grid side."]
    capacity_mwh: [double, "Energy that it can hold."]
    efficiency: [double, "Round-trip efficiency."]
    charged_mwh: ["double[]", "Energy taken from the grid, one value per step."]
    discharged_mwh: ["double[]", "Energy given to the grid, one value per step."]
    level_mwh: ["double[]", "Stored energy before the first step and after each step."]
    paid: ["double[]", "Cost of charging at nodal prices, one value per step; null without prices."]
    earned: ["double[]", "Revenue from discharging at nodal prices, one value per step; null without prices."]
notes:
  description: What was assumed or left out on reading. One row per run and note.
  columns:
    severity: [varchar, "warning or info."]
    note: [varchar, "The note, as a sentence."]
