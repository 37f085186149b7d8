"""Runs UK 2030 in the paper's year and in ten real ones, for the table in docs/validation.md.

python -m benchmarks.weather_years FOLDER [--reference FOLDER]
"""

import subprocess

import duckdb
import yaml

from benchmarks.paper_study import CYCLEWISE, arguments, print_table, set_up

SERIES = {
    "file": "networks/weather/gb_2015_2024.csv.gz",
    "years": "2015-2024",
    "load": "demand_mw",
    "availability": {"Wind": "wind", "Wind offshore": "wind", "PV": "solar"},
}
TABLE = """
    with by_year as (
        select replace(scenario, 'real_', '') as year, scenarios.total_emissions_t / 1e6 as mt,
            sum(discharged_mwh) / 1e6 as twh,
            sum(effect_emissions_t) / 1e3 as kt, sum(effect_cost) / 1e6 as m,
            max(effect_acef_t_per_mwh) filter (technology = 'battery') as battery,
            max(effect_acef_t_per_mwh) filter (technology = 'ldes') as ldes
        from marts.system_factors join marts.scenarios using (scenario) group by all
    ),
    with_mean as (
        from by_year
        union all
        select 'mean of the ten', avg(columns(* exclude year)) from by_year where year <> 'paper'
    )
    select year, format('{:.1f}', mt) as "system CO2, Mt",
        format('{:.1f}', twh) as "TWh out",
        format('{:,.0f}', kt) as "effect on CO2, kt", format('{:+.1f}', m) as "on cost, £M",
        format('{:+.3f}', battery) as "battery ACEF", format('{:+.3f}', ldes) as "LDES ACEF"
    from with_mean order by year <> 'paper', year
"""


def main() -> None:
    options = arguments(__doc__).parse_args()
    file, out = set_up(options.folder, options.reference), options.folder / "out"
    study = yaml.safe_load(file.read_text(encoding="utf-8"))
    paper = study["scenarios"]["uk_min_cost_2030"] | {"checks": []}
    study |= {"scenarios": {"paper": paper, "real": paper | {"series": SERIES}}, "sweeps": {}}
    file.write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
    subprocess.run([CYCLEWISE, "run", file, "--out", out], check=True)
    with duckdb.connect(out / "warehouse.duckdb", read_only=True) as connection:
        result = connection.execute(TABLE)
        print_table([column[0] for column in result.description], result.fetchall())


if __name__ == "__main__":
    main()
