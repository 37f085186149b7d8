# What storage really changed. Made from a network; meter data has none of these rows.

effects:
  description: How the effect was found, and the change that it must add up to. One row per run.
  columns:
    method: [varchar, "exact, stepwise or none."]
    reason: [varchar, "Why the method is not exact; null if it is."]
    points: [integer, "Solves behind a numerical integral; null where every piece was found."]
    emissions_change_t: [double, "CO2 with all storage less CO2 with none. Unserved demand has none."]
    cost_change: [double, "Cost with all storage less cost with none. Unserved demand has none."]
    lost_load_cost_change: [double, "Cost of lost load at the network's own price, with all storage less with none; null without a price."]
    unserved_avoided_mwh: [double, "Demand that goes unserved with no storage, and not with it."]
    unexplained_emissions_t: [double, "CO2 change that a numerical integral misses; else 0."]
    unexplained_cost: [double, "Cost change that a numerical integral misses; else 0."]
    unexplained_lost_load_cost: [double, "Change in the cost of lost load that a numerical integral misses; else 0."]
    unexplained_unserved_mwh: [double, "Unserved demand that a numerical integral misses; else 0."]
    redispatch_emissions_gap_t: [double, "CO2 of the dispatch found again around storage, less the given one's."]
    redispatch_cost_gap: [double, "Cost of the dispatch found again around storage, less the given one's."]
    seconds: [double, "Time that finding the effect took."]
step_effects:
  description: A fleet's share of the change. One row per run, region, technology and step in which it runs.
  columns:
    region: [varchar, "Region of the fleet."]
    technology: [varchar, "Storage technology."]
    step: [integer, "Position in time, from 1."]
    emissions_t: [double, "Change in the system's CO2, the fleet's own included."]
    cost: [double, "Change in the system's cost, the fleet's own running cost included."]
    lost_load_cost: [double, "Change in the cost of lost load at the network's own price; null without one."]
    curtailment_avoided_mwh: [double, "Further output of plant that follows the weather."]
    spill_avoided_mwh: [double, "Must-run output that nothing else could have absorbed."]
unit_effects:
  description: A storage device's share of the change. One row per run, device and region that it meets.
  columns:
    unit: [varchar, "Name of the device."]
    technology: [varchar, "Storage technology."]
    region: [varchar, "Region of the fleet that it belongs to."]
    charged_mwh: [double, "Energy that it took."]
    discharged_mwh: [double, "Energy that it gave."]
    emissions_t: [double, "Change in the system's CO2. Unserved demand has none."]
    cost: [double, "Change in the system's cost. Unserved demand has none."]
    lost_load_cost: [double, "Change in the cost of lost load at the network's own price; null without one."]
    unserved_avoided_mwh: [double, "Energy that would have gone unserved."]
carrier_effects:
  description: What ran more or less because of a fleet. One row per run, region, technology, step and carrier.
  columns:
    region: [varchar, "Region of the fleet."]
    technology: [varchar, "Storage technology."]
    step: [integer, "The step in which the fleet ran."]
    carrier: [varchar, "Kind of plant or fuel, anywhere in the system."]
    output_change_mwh: [double, "Change in its electricity output."]
unserved_effects:
  description: Demand that only storage could meet. One row per run, region, technology, step and region of the demand.
  columns:
    region: [varchar, "Region of the fleet."]
    technology: [varchar, "Storage technology."]
    step: [integer, "The step in which the fleet ran."]
    demand_region: [varchar, "Region of the demand; null for demand that is not electricity."]
    avoided_mwh: [double, "Energy that would have gone unserved."]
marginal_rates:
  description: What one more MWh of load changes, with storage held as solved. One row per run and region; a sweep's sample may have none.
  columns:
    region: [varchar, "Region of the load."]
    emissions_t_per_mwh: ["double[]", "Change in CO2, one value per step."]
    cost_per_mwh: ["double[]", "Change in cost, one value per step."]
    unserved_share: ["double[]", "Change in unserved demand, one value per step."]
