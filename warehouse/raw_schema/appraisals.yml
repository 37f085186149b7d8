# Replaced as a whole with their appraisal.

appraisals:
  description: What was appraised, and how it is valued. One row per appraisal.
  columns:
    appraisal: [varchar, "Name of the appraisal."]
    form: [varchar, "add or remove."]
    removed: [varchar, "For remove: the components, as the study names them."]
    technology: [varchar, "The project's technology."]
    efficiency: [double, "The project's round-trip efficiency."]
    currency: [varchar, "Currency of every cost."]
    co2_value: [double, "What a tonne of CO2 saved is worth."]
    power_cost_per_mw: [double, "Capital cost per MW. Null if it is not known."]
    energy_cost_per_mwh: [double, "Capital cost per MWh of power times hours."]
    lifetime_years: [double, "Years over which capital is recovered."]
    discount_rate: [double, "Discount rate per year."]
    catalogue_technology: [varchar, "The catalogue entry that gave capital costs, if any did."]
    definition_hash: [varchar, "Hash of everything that decides the results."]
    study_file: [varchar, "File that declared the appraisal, relative to the warehouse's folder."]
    built_at: [timestamp, "When it was published, in UTC."]
appraisal_dispatches:
  description: The totals of the two dispatches that a project is judged by. One row per appraisal, scenario, site, size and side.
  columns:
    appraisal: [varchar, "Name of the appraisal."]
    scenario: [varchar, "Name of the scenario."]
    weight: [double, "The scenario's weight, as the study gives it."]
    site: [varchar, "Region or bus of the project."]
    bus: [varchar, "The bus that it meets."]
    longitude: [double, "Of that bus."]
    latitude: [double, "Of that bus."]
    power_mw: [double, "The project's power on the grid side."]
    hours: [double, "Its energy capacity divided by its power."]
    has_project: [boolean, "The side: whether this dispatch has the project."]
    objective: [varchar, "What was minimised: cost or emissions."]
    optimality_gap: [double, "The proven relative gap. Null if the solver gave none."]
    cost: [double, "Running cost, with lost load at the network's price and other unserved demand at the fallback's."]
    lost_load_cost: [double, "The part of cost that is lost load at the network's price."]
    carbon_cost: [double, "What a price on CO2 added to the objective. It is not part of cost."]
    emissions_t: [double, "CO2, with unserved demand at the fallback's rate. Null without emission factors."]
    curtailment_mwh: [double, "Available less used output of plant that follows the weather, and spilled must-run output."]
    unserved_mwh: [double, "Demand that was not met."]
    margin: [double, "What the project earned at nodal prices."]
    discharged_mwh: [double, "What the project discharged."]
    horizon_hours: [double, "Hours that the steps stand for in energy and CO2."]
    cost_hours: [double, "Hours that the steps stand for in cost."]
appraisal_notes:
  description: What was assumed, and what to beware of. One row per appraisal and note.
  columns:
    appraisal: [varchar, "Name of the appraisal."]
    severity: [varchar, "warning or info."]
    note: [varchar, "The text."]
