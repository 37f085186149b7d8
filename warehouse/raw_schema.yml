# The raw tables: each column's type and description. Every table but the last two also has
# `run_id`. A series is a list with one value per step, or a single value that holds throughout.

dispatch:  # made from a network or a meter file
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
      time_zone: [varchar, "The source's time zone where known. Times are then stored in UTC."]
      other_cost: [double, "Operating cost outside electricity generation: storage, links, other sectors."]
      other_emissions_t: [double, "Emissions outside electricity generation."]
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

settings:  # made from the study file
  runs:
    description: A dispatch to attribute, and the method settings for it. One row per run.
    columns:
      purpose: [varchar, "scenario, counterfactual, equal_optimum or sample."]
      scenario: [varchar, "Scenario that the run is or belongs to, with the part appended after a slash."]
      study_scenario: [varchar, "Name of the scenario in the study file."]
      removed: [varchar, "For a counterfactual: the technology taken out, or all."]
      optimum: [integer, "For an equal optimum: its number, from 1."]
      sweep: [varchar, "For a sample: its sweep."]
      sample: [integer, "For a sample: its number, from 1."]
      failure: [varchar, "For a sample without a dispatch: infeasible or failed. It has no rows in other tables."]
      failure_reason: [varchar, "Why the sample has no dispatch."]
      currency: [varchar, "Currency of every cost."]
      merit_order: [varchar, "What ranks resources: cost or emissions."]
      carbon_price: [double, "Price per tonne added to cost in dispatch and ranking, not in reported cost."]
      headroom: [varchar, "available or efficiency_derated."]
      min_cycle_depth: [double, "Swings no deeper than this share of the level's range are not cycles."]
      fallback: [varchar, "The fallback setting as the study gave it; null for the default."]
      study_file: [varchar, "File that declared the run, relative to the warehouse's folder."]
      source: [varchar, "Network or meter file, as the study names it."]
      system_hash: [varchar, "Equal for runs of one system, whatever their objective or carbon price."]
      input_hash: [varchar, "Hash of everything that decides the dispatch."]
      result_hash: [varchar, "Hash of everything that decides the results."]
      settings: [varchar, "All settings of the run, as JSON text."]
      versions: [varchar, "Versions of the packages used, as JSON text."]
      built_at: [timestamp, "When the run was attributed, in UTC."]
  technologies:
    description: The order in which technologies take their turn. One row per run and technology.
    columns:
      technology: [varchar, "Storage technology."]
      turn: [integer, "Place in the order, from 1."]
  fallbacks:
    description: Whose cost and emissions stand in for what a region's stack cannot cover. One row per run and region.
    columns:
      region: [varchar, "Region that needs the fallback."]
      generator: [varchar, "The stand-in generator, which may lie in another region."]
  parameters:
    description: What a sample varies. One row per run and parameter.
    columns:
      parameter: [varchar, "Name as in the study, such as ldes.efficiency or carbon_price."]
      value: [double, "Its value. empty_every is in days."]

sweeps:  # replaced as a whole with their sweep
  sweeps:
    description: Sweeps as last declared. One row per sweep.
    columns:
      sweep: [varchar, "Name of the sweep."]
      scenario: [varchar, "Scenario that it varies."]
      kind: [varchar, "grid, draw or catalogue."]
      samples: [integer, "Number of samples declared."]
      definition_hash: [varchar, "Hash of the sweep's declaration, costs included."]
      study_file: [varchar, "File that declared the sweep, relative to the warehouse's folder."]
  sample_costs:
    description: Capital costs for the samples of a catalogue sweep. One row per sweep and sample.
    columns:
      sweep: [varchar, "Name of the sweep."]
      sample: [integer, "Number of the sample, from 1."]
      technology: [varchar, "The study's technology whose fleet takes on the catalogue entry."]
      catalogue_technology: [varchar, "Name of the catalogue entry."]
      power_cost_per_mw: [double, "Capital cost per MW of discharging capacity, in cost_currency."]
      energy_cost_per_mwh: [double, "Capital cost per MWh that can be delivered, in cost_currency."]
      lifetime_years: [double, "Years over which capital is recovered."]
      cost_currency: [varchar, "Currency of the catalogue entry."]
      price_year: [integer, "Year of the entry's prices."]
      exchange_rate: [double, "Units of the study's currency per unit of cost_currency."]
      discount_rate: [double, "Discount rate per year."]
      source: [varchar, "Where the entry's figures come from."]
