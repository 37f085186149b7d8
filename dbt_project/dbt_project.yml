name: cyclewise
profile: cyclewise
require-dbt-version: ">=1.11.0"

flags:
  send_anonymous_usage_stats: false

vars:
  # A factor this close to zero is zero.
  zero_factor: 1.0e-6
  # Share of hours, by system emissions, that count as stress.
  stress_share_of_hours: 0.01
  # Share of discharged energy at which quadrant 2 has all but vanished.
  vanished_share: 0.01
  # Number of equal bins of capacity share that samples are summarised in.
  capacity_share_bins: 10
  # Shares of a change that a numerical integral may leave unexplained without a warning, and at all.
  warned_remainder_share: 0.01
  refused_remainder_share: 0.25
  # The share of a total within which an exact solve is sure of it.
  solver_rounding: 1.0e-9

  # Every column of the marts: whether it is a booked figure, and which inputs it rests on. It is
  # made null in a scenario that lacks those. A name means the same in every mart, unless it is also
  # listed as mart.column. A booked figure's description must begin with "Booked".
  columns:
    booked:
      co2:
        [abatement_cost_per_t, abating_samples, acef_change_t_per_mwh, acef_high_t_per_mwh,
         acef_low_t_per_mwh, acef_sign_depends_on_aef_mef, acef_sign_depends_on_headroom,
         acef_sign_depends_on_order, acef_t_per_mwh, annual_abatement_t,
         attributed_emissions_change_t, carried_t_per_mwh, cef_by_aef_t_per_mwh,
         cef_by_mef_t_per_mwh, cef_sign_differs_by_aef_share, cef_sign_differs_by_mef_share,
         cef_t_per_mwh, charging_t_per_mwh, chg_ci_t_per_mwh, dci_t_per_mwh, delta_ci_t_per_mwh,
         dis_ci_t_per_mwh, discharging_t_per_mwh, emissions_avoided_t, emissions_carried_t,
         emissions_charged_t, emissions_gap_t, emissions_held_t, emissions_lost_t,
         exchanges.emissions_t, highest_acef_t_per_mwh, highest_cost_per_t, intercept_t_per_mwh,
         lowest_acef_t_per_mwh, lowest_cost_per_t, median_cost_per_t, misaligned_cycles,
         misaligned_emissions_t, misaligned_energy_share, misaligned_margin, misaligned_mwh,
         net_emissions_t, net_kg_per_kwh_capacity, normalised_abatement, p25_cost_per_t,
         p75_cost_per_t, r_squared, regime, regional_cycle_mix.emissions_t, slope_t_per_mwh,
         step_attribution.emissions_t, stress_share, system_cycle_mix.emissions_t,
         system_steps.mef_t_per_mwh, unrewarded_abatement_t, unrewarded_cycles, unrewarded_mwh]
      cost:
        [accf_change_per_mwh, accf_per_mwh, accf_sign_depends_on_aef_mef,
         accf_sign_depends_on_headroom, accf_sign_depends_on_order, attributed_cost_change,
         ccf_by_aef_per_mwh, ccf_by_mef_per_mwh, ccf_per_mwh, ccf_sign_differs_by_aef_share,
         ccf_sign_differs_by_mef_share, charging_cost_per_mwh, cost_avoided, cost_charged, cost_gap,
         discharging_cost_per_mwh, highest_accf_per_mwh, lowest_accf_per_mwh, net_cost,
         regional_cycle_mix.cost, step_attribution.cost, system_cycle_mix.cost,
         system_steps.marginal_cost_per_mwh]
      co2_and_cost:
        [last_price_before, quadrant_1_cycles, quadrant_1_energy_share, quadrant_1_share,
         quadrant_1_share_change, quadrant_2_cycles, quadrant_2_energy_share, quadrant_2_share,
         quadrant_2_share_change, quadrant_3_cycles, quadrant_3_energy_share, quadrant_3_share,
         quadrant_3_share_change, quadrant_4_cycles, quadrant_4_energy_share, quadrant_4_share,
         quadrant_4_share_change, regional_cycles.quadrant, sweep_cycles.quadrant,
         system_cycles.quadrant, threshold_price]
      neither:
        [charged_from, cycle_share, displaced, energy_mwh, energy_share, fallback_mwh,
         fallback_share, imported_mwh, imported_share, label, local_share, quadrants.cycles,
         quadrants.discharged_mwh, regional_fits.regions, supply_mwh]
    not_booked:
      co2:
        [aef_t_per_mwh, annual_emissions_change_t, avoidable_emissions_t, building_emissions_t,
         effect_abatement_cost_per_t, effect_abating_samples, effect_acef_change_t_per_mwh,
         effect_acef_t_per_mwh, effect_annual_abatement_t, effect_cef_t_per_mwh,
         effect_delta_ci_t_per_mwh, effect_emissions_change_t, effect_emissions_t,
         effect_highest_cost_per_t, effect_intercept_t_per_mwh, effect_lowest_cost_per_t,
         effect_median_cost_per_t, effect_mef_t_per_mwh, effect_misaligned_cycles,
         effect_misaligned_emissions_t, effect_misaligned_energy_share, effect_misaligned_mwh,
         effect_normalised_abatement, effect_p25_cost_per_t, effect_p75_cost_per_t,
         effect_r_squared, effect_slope_t_per_mwh, effect_unrewarded_abatement_t,
         effect_unrewarded_cycles, effect_unrewarded_mwh, emissions_change_bound_t,
         emissions_change_t, emissions_t, gci_t_per_mwh, generation_emissions_t, gross_emissions_t,
         highest_emissions_change_t, lowest_emissions_change_t, marginal_emissions_t_per_mwh,
         mef_high_t_per_mwh, mef_low_t_per_mwh, mef_t_per_mwh, other_emissions_t,
         redispatch_emissions_gap_t, replan_emissions_gap_t, shortfall_emissions_t, stress_weight,
         total_emissions_change_t, total_emissions_t, unexplained_emissions_t]
      cost:
        [average_cost_per_mwh, building_cost, capital_cost_change, carbon_cost_change, cost,
         cost_change, cost_change_bound, effect_accf_change_per_mwh, effect_accf_per_mwh,
         effect_ccf_per_mwh, effect_cost, effect_cost_change, effect_lost_load_cost,
         effect_marginal_cost_per_mwh, generation_cost, gross_cost, gross_lost_load_cost,
         highest_cost_change, long_run_cost, lost_load_cost_change, lowest_cost_change,
         marginal_cost_per_mwh, net_cost_change, operating_cost_change, other_cost,
         redispatch_cost_gap, replan_cost_gap, shortfall_cost, storage_capital_cost, total_cost,
         total_cost_change, unexplained_cost, unexplained_lost_load_cost]
      co2_and_cost:
        [annual_benefit, annual_benefit_bound, annual_net_benefit, benefit, benefit_cost_ratio,
         effect_last_price_before, effect_quadrant, effect_quadrant_1_energy_share,
         effect_quadrant_1_energy_share_change, effect_quadrant_2_energy_share,
         effect_quadrant_2_energy_share_change, effect_quadrant_3_energy_share,
         effect_quadrant_3_energy_share_change, effect_quadrant_4_energy_share,
         effect_quadrant_4_energy_share_change, effect_threshold_price, highest_annual_benefit,
         highest_benefit_cost_ratio, is_best, lowest_annual_benefit, lowest_benefit_cost_ratio,
         quadrant, rank, scenarios_first, scenarios_paying, tied_sites]
      neither:
        [active_hours, annual_capital_cost, appraisal, band, bill, bill_without_storage, built_at,
         bus, capacity_change_mw, capacity_change_mwh, capacity_mw, capacity_mwh, capacity_share,
         capacity_without_mw, capital_cost, carbon_price, carbon_weight, carrier,
         catalogue_technology, caveat, charged_from_surplus_mwh, charged_mwh, co2_basis, co2_value,
         convention, cost_currency, cost_only, cost_weight, currency, curtailment_avoided_mwh,
         curtailment_change_mwh, cycle, cycles, definition_hash, deliverable_mwh, demand_mwh,
         direction, discharged_change_mwh, discharged_mwh, discharged_to_load_mwh, discount_rate,
         duration_hours, effect_cycle_share, effect_cycles, effect_discharged_mwh,
         effect_energy_share, effect_regions, efficiency, emissions_weight, ended_at, ends_at,
         energy_cost_per_mwh, energy_of, equivalent_cycles, exchange_rate,
         exported_without_storage_mwh, failed_samples, fallback, first_capacity_share,
         first_technology, form, from_region, from_scenario, generation_mwh, generators, has_clock,
         has_costs, has_drafted_costs, headroom, highest, highest_efficiency, highest_mw,
         highest_price, horizon_hours, hours, imported_without_storage_mwh, infeasible_samples,
         input_hash, is_booked, is_capped, is_open, is_reported, is_reproduced, is_residual, kind,
         latitude, level_before_mwh, level_mwh, lifetime_years, load_mwh, longest_hours, longitude,
         losses_mwh, lost_load_change_mwh, lost_margin, lost_margin_while_idle, lowest,
         lowest_efficiency, lowest_mw, lowest_price, margin, margin_per_mwh, mean, meaning, measure,
         median, merit_order, method, min_cycle_depth, month, month_starts_at, net_export_mwh,
         network_carbon_price, normalised_utilisation, note, objective, objective_difference,
         objective_value, optima, optimality_gap, optimum, origin, output_change_mwh, p05, p25, p75,
         p95, parameter, part, pending_samples, planned_by, point, points, power_cost_per_mw,
         power_mw, price_year, profitable_cycles, ran_less, ran_less_mwh, ran_more, ran_more_mwh,
         reason, region, regions, removed, reported, result_hash, sample, samples, scenario,
         scenarios, seconds, settings, severity, share, share_from, share_to, shortest_hours,
         shortfall_mwh, signal_kind, site, site_exported_mwh, site_imported_mwh, solar_mwh,
         solve_seconds, solved_samples, solver_path, solver_status, source, spill_avoided_mwh,
         started_at, starts_at, status, step, steps, study_file, study_scenario, sweep, system_hash,
         technology, time_zone, to_region, to_scenario, turn, unit, unserved_avoided_mwh,
         unserved_change_mwh, unserved_mwh, unserved_share, value, vanished_share, versions, weight,
         year]

models:
  cyclewise:
    staging:
      +schema: staging
      +materialized: view
    intermediate:
      +schema: intermediate
      +materialized: table
    marts:
      +schema: marts
      +materialized: table
    # These read marts alone, so that a warehouse of an earlier release can derive them too.
    answers:
      +schema: answers
      +materialized: table
