def test_sweeps_count_the_samples_of_all_builds(rows):
    columns = "sweep, samples, solved_samples, infeasible_samples, pending_samples"

    assert rows("sweeps", columns) == [("mix", 1, 1, 0, 0), ("price", 6, 4, 1, 1)]
    assert rows("sweep_samples", "status, reason, total_cost", sweep="price", sample=5) == [
        ("infeasible", "Too small.", None)
    ]


def test_a_sample_gives_what_the_same_dispatch_gives_as_a_scenario(rows, warehouse):
    for sweep_mart, mart, extra in (
        ("sweep_factors", "system_factors", ""),
        (
            "sweep_cycles",
            "system_cycles",
            ", margin, margin_per_mwh, charged_from, displaced, label, ran_more, ran_less",
        ),
    ):
        times = ", started_at, ended_at" if extra else ""
        query = f"""select * exclude (scenario, long_run_cost{extra}{times}) from marts.{mart}
            where scenario = 'regional' order by all"""
        sampled = rows(sweep_mart, f"* exclude (sweep, sample{times})", sweep="mix")

        assert len(sampled) == 2
        assert sampled == warehouse.sql(query).fetchall()


def test_measures_set_each_technology_against_its_share_of_capacity(rows):
    columns = """technology, first_capacity_share, active_hours, equivalent_cycles,
        normalised_utilisation, normalised_abatement, dis_ci_t_per_mwh, stress_share"""

    # The battery holds 30 of 120 MWh, discharges 24 of 32 MWh and avoids 15.2 of 21.6 t.
    assert rows("sweep_measures", columns, sweep="mix") == [
        ("battery", 0.25, 2, 0.8, 3, 15.2 / 21.6 / 0.25, 15.2 / 30, 15.2 / 21.6),
        ("ldes", 0.25, 2, 8 / 90, 1 / 3, 6.4 / 21.6 / 0.75, 6.4 / 20, 6.4 / 21.6),
    ]


def test_measures_are_summarised_by_the_first_technologys_share(rows):
    columns = "sweep, technology, share_from, share_to, samples, median"

    assert rows("sweep_measures_by_share", columns, measure="equivalent_cycles") == [
        ("mix", "battery", 0.2, 0.3, 1, 0.8),
        ("mix", "ldes", 0.2, 0.3, 1, 8 / 90),
        ("price", "battery", 0.9, 1, 4, 1.2),
    ]


def test_abatement_cost_is_annual_capital_over_annual_abatement(rows):
    capital = 0.5 * (1000 * 40 + 500 * 50 * 0.8)
    recovery, to_a_year = 0.1 * 1.1**2 / (1.1**2 - 1), 8760 / 4
    costs = [
        capital * recovery / (1.5 * to_a_year),
        capital / 2 / (19 * to_a_year),
        None,  # this one adds CO2
        capital * recovery / (19 * to_a_year),
    ]

    assert rows("abatement_costs", "sample, abatement_cost_per_t") == list(enumerate(costs, 1))
    columns = "samples, abating_samples, lowest_cost_per_t, median_cost_per_t, highest_cost_per_t"
    assert rows("abatement_cost_quartiles", columns) == [(4, 3, costs[1], costs[3], costs[0])]


def test_quadrant_2_has_vanished_only_once_it_stays_away(rows):
    assert rows("carbon_price_paths", "carbon_price, quadrant_2_energy_share") == [
        (0, 1 / 3),
        (10, 0),
        (20, 1 / 3),
        (30, 0),
    ]
    assert rows("carbon_price_thresholds", "threshold_price, last_price_before") == [(30, 20)]
