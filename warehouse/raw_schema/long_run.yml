# What a planned network would have been without its storage. Other runs have none of these rows.
# A change is the plan with the storage less the plan without. Nothing is multiplied by the weights.

long_runs:
  description: How the long-run effect was found. One row per run of a planned network.
  columns:
    method: [varchar, "cycles, totals or none."]
    reason: [varchar, "What was left out and why, as sentences; null if nothing was."]
    caveat: [varchar, "What to know before reading any figure, as sentences; null if nothing."]
    planned_by: [varchar, "Who solved the network without storage: cyclewise or user."]
    cost_weight: [double, "Weight of this period and stochastic scenario in the objective."]
    emissions_weight: [double, "Years that this period stands for, times its scenario's probability."]
    is_reproduced: [boolean, "Whether planning a solved file again gave its plan; null if not tried."]
    replan_cost_gap: [double, "Total cost of that plan, less the file's."]
    replan_emissions_gap_t: [double, "CO2 of that plan, less the file's."]
    points: [integer, "Plans behind the shares by cycle; null without shares, or if they are exact."]
    unexplained_cost: [double, "Change in running and capital cost that no step was given."]
    seconds: [double, "Time that finding the long-run effect took."]
long_run_changes:
  description: The change in a system's totals. One row per run and removal.
  columns:
    removed: [varchar, "The technology taken out, or all."]
    emissions_change_t: [double, "Change in CO2. Demand that no plan can serve has none."]
    operating_cost_change: [double, "Change in running cost, lost load at the network's price included."]
    lost_load_cost_change: [double, "The part of that which is lost load."]
    lost_load_change_mwh: [double, "Change in the load that the network itself sheds."]
    carbon_cost_change: [double, "Change in what the study's and the network's carbon prices charge."]
    capital_cost_change: [double, "Change in the capital cost of all but the removed storage."]
    storage_capital_cost: [double, "Capital cost that leaves with the removed storage."]
    spill_avoided_mwh: [double, "Must-run output that no plan without the storage can absorb."]
    is_capped: [boolean, "Whether a CO2 cap binds in both plans."]
    optimality_gap: [double, "The larger proven relative gap of the two plans; null if unknown."]
    cost_change_bound: [double, "The most by which those gaps let the net change be off."]
long_run_capacities:
  description: What each plan built and ran, the removed storage apart. One row per run, removal, region and carrier.
  columns:
    removed: [varchar, "The technology taken out, or all."]
    region: [varchar, "The region, or the two that a line joins."]
    carrier: [varchar, "Kind of plant, line or other asset, or a storage technology."]
    kind: [varchar, "plant, line, storage or other."]
    capacity_mw: [double, "Power in the plan with the storage."]
    capacity_without_mw: [double, "Power in the plan without it."]
    capacity_mwh: [double, "Energy capacity in the plan with the storage."]
    capacity_without_mwh: [double, "Energy capacity in the plan without it."]
    output_change_mwh: [double, "Change in output; null for a line."]
    capital_cost_change: [double, "Change in capital cost."]
long_run_shortfalls:
  description: Demand that no plan without the storage can serve. One row per run, removal and region that has any.
  columns:
    removed: [varchar, "The technology taken out, or all."]
    region: [varchar, "Region of the demand."]
    unserved_mwh: ["double[]", "Energy not served, one value per step."]
long_run_steps:
  description: A fleet's share of the long-run cost change. One row per run, region, technology and step in which it runs.
  columns:
    region: [varchar, "Region of the fleet."]
    technology: [varchar, "Storage technology."]
    step: [integer, "Position in time, from 1."]
    cost: [double, "Change in running and capital cost."]
