"""Runs the paper's study on the reference networks and prints the tables of docs/validation.md.

python -m benchmarks.validation FOLDER [--reference FOLDER] [--sweeps NAME ...] [--tables-only]
"""

import subprocess

import duckdb

from benchmarks.paper_study import CYCLEWISE, arguments, print_table, set_up

SWEEPS = (
    "duration",
    "carbon_price",
    "abatement",
    "ensemble",
    "ensemble_2030",
    "few_batteries_2030",
)
TABLES = {
    "Scenarios": """
        select replace(ours.scenario, '_', ' ') as scenario, technology,
            format('{} / {}', ours.cycles, theirs.cycles) as cycles,
            format('{:,.0f} / {:,.0f}', ours.discharged_mwh / 1e3, theirs.discharged_mwh / 1e3)
                as "GWh out",
            format('{:.4f} / {:.4f}', ours.acef_t_per_mwh, theirs.acef_t_per_mwh) as "ACEF",
            format('{:.2f} / {:.2f}', ours.accf_per_mwh, theirs.accf_per_mwh) as "ACCF",
            format('{:.0f}% / {:.0f}%', 100 * quadrant_2_share, 100 * q2 / theirs.cycles)
                as "in quadrant 2"
        from marts.system_factors as ours
        join read_csv(getvariable('published') || '/system_factors.csv') as theirs
            using (technology)
        where theirs.scenario = replace(ours.scenario, 'authors', 'uk_min_emission_2023')
        order by ours.scenario <> 'authors', ours.scenario[:2] desc, ours.scenario[-4:], 1, 2
    """,
    "Effect beside booking": """
        select replace(scenario, '_', ' ') as scenario, technology,
            format('{:+.3f} / {:+.3f}', effect_acef_t_per_mwh, acef_t_per_mwh) as "ACEF",
            format('{:+.1f} / {:+.1f}', effect_accf_per_mwh, accf_per_mwh) as "ACCF",
            format('{:.0f}% / {:.0f}%', 100 * effect_quadrant_2_energy_share,
                100 * quadrant_2_energy_share) as "energy in quadrant 2",
            format('{:.0f}% / {:.0f}%', 100 * effect_quadrant_4_energy_share,
                100 * quadrant_4_energy_share) as "in quadrant 4"
        from marts.system_factors where scenario like '%_min_%'
        order by scenario[:2] desc, scenario[-4:], 1, 2
    """,
    "Exact beside stepwise": """
        select scenario, method, round(emissions_change_t / 1e3) as kt,
            round(cost_change / 1e6, 1) as m,
            list(round(effect_acef_t_per_mwh, 4) order by turn) as acef,
            list(round(effect_accf_per_mwh, 2) order by turn) as accf,
            round(100 * unexplained_emissions_t / gross_emissions_t, 3) as "unexplained CO2 %",
            round(100 * unexplained_cost / gross_cost, 3) as "unexplained cost %",
            round(seconds, 1) as s
        from marts.effects join marts.system_factors using (scenario)
        where scenario like 'eu%' group by all order by 1
    """,
    "Regions: lowest and highest ACEF": """
        select scenario, technology,
            format('{:+.3f} to {:+.3f}', min(effect_acef_t_per_mwh), max(effect_acef_t_per_mwh))
                as effect,
            format('{:+.3f} to {:+.3f}', min(acef_t_per_mwh), max(acef_t_per_mwh)) as booked,
            round(corr(effect_acef_t_per_mwh, acef_t_per_mwh), 2) as correlation
        from marts.regional_factors where scenario like '%_min_%' group by all order by all
    """,
    "Totals": """
        select scenario, format('{:,.0f}', total_emissions_t) as t,
            format('{:,.0f}', total_cost) as cost, optimality_gap, round(solve_seconds) as s
        from marts.scenarios order by 1
    """,
    "Duration": """
        select value::int as days,
            format('{:+.4f}%', 100 * (samples.total_emissions_t / theirs.total_emissions_t - 1))
                as "emissions differ by",
            format('{:.4f} / {:.4f}', ours.acef_t_per_mwh, theirs.acef_t_per_mwh) as "LDES ACEF",
            format('{:.4f}', effect_acef_t_per_mwh) as "by effect",
            format('{:.0f}', effect_emissions_t / 1e3) as "kt by effect"
        from marts.sweep_factors as ours
        join marts.sweep_samples as samples using (sweep, sample)
        join marts.sweep_parameters using (sweep, sample)
        join read_csv(getvariable('published') || '/uk_ldes_duration_sweep.csv') as theirs
            on value = ldes_empty_every_days and ours.technology = theirs.technology
        where sweep = 'duration' and ours.technology = 'ldes' order by 1
    """,
    "Ensembles: 5th percentile, median, 95th percentile": """
        with measures as (
            unpivot marts.sweep_measures
            on active_hours, equivalent_cycles, normalised_utilisation, normalised_abatement,
                effect_normalised_abatement, delta_ci_t_per_mwh, stress_share
        ),
        spreads as (
            select name as measure, sweep || ' ' || technology as fleet,
                format('{:.4g}, {:.4g}, {:.4g}', quantile_cont(value, 0.05), median(value),
                    quantile_cont(value, 0.95)) as spread
            from measures where sweep like 'ensemble%' group by all
        )
        pivot spreads on fleet using first(spread) order by 1
    """,
    "Ensembles: batteries by their share of capacity": """
        select sweep, format('{:.1f} to {:.1f}', share_from, share_to) as share,
            any_value(samples) as n,
            round(first(median) filter (measure = 'normalised_abatement'), 2) as abatement,
            round(first(median) filter (measure = 'stress_share'), 2) as stress_share
        from marts.sweep_measures_by_share where sweep like 'ensemble%' and technology = 'battery'
        group by sweep, share_from, share_to order by sweep, share_from
    """,
    "Ensembles: mean shares of quadrants": """
        select sweep, technology, round(avg(quadrant_3_share), 2) as "cycles in 3",
            round(avg(quadrant_4_share), 2) as "cycles in 4",
            round(avg(quadrant_4_energy_share), 2) as "energy in 4"
        from marts.sweep_factors where sweep like 'ensemble%' group by all order by all
    """,
    "Few batteries": """
        select round(capacity_share, 2) as share, round(normalised_abatement, 2) as abatement,
            round(stress_share, 2) as stress_share
        from marts.sweep_measures where sweep = 'few_batteries_2030' and technology = 'battery'
        order by all desc
    """,
    "Samples": "select sweep, solved_samples, infeasible_samples, failed_samples from marts.sweeps",
    "Equal optima": """
        select technology, measure, round(reported, 4), round(lowest, 4), round(highest, 4)
        from marts.equal_optimum_ranges where measure similar to 'ac.*|quadrant_3.*' order by all
    """,
    "Counterfactuals": """
        select scenario, round(emissions_change_t / 1e3) as kt, round(cost_change / 1e6, 1) as m,
            round(effect_emissions_t / 1e3) as effect_kt, round(effect_cost / 1e6, 1) as effect_m,
            round(attributed_emissions_change_t / 1e3) as attributed_kt,
            round(attributed_cost_change / 1e6, 1) as attributed_m
        from marts.counterfactuals where removed = 'all' order by 1
    """,
    "Carbon price": "select technology, last_price_before, threshold_price, "
    "effect_last_price_before, effect_threshold_price from marts.carbon_price_thresholds",
    "Abatement cost": """
        select catalogue_technology, round(columns('(p25|median|p75)_cost'))
        from marts.abatement_cost_quartiles where sweep = 'abatement' order by median_cost_per_t
    """,
}


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--tables-only", action="store_true", help="run nothing")
    parser.add_argument("--sweeps", nargs="*", default=SWEEPS, help="run only these")
    options = parser.parse_args()
    study, out = set_up(options.folder, options.reference), options.folder / "out"
    if not options.tables_only:
        for command in (["run", study], *(["sweep", study, name] for name in options.sweeps)):
            subprocess.run([CYCLEWISE, *command, "--out", out], check=True)
    with duckdb.connect(out / "warehouse.duckdb", read_only=True) as connection:
        connection.execute("set variable published = ?", [str(options.reference / "published")])
        for title, query in TABLES.items():
            result = connection.execute(query)
            print(f"## {title}\n")
            print_table([column[0] for column in result.description], result.fetchall())


if __name__ == "__main__":
    main()
