"""Small studies on disk, and one finished study that many tests read."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import yaml

from tests.commands import cyclewise, spawned

AWKWARD = """it's "{{ 1/0 }}" 储能 a/b..."""
FORMULA = "=1+1"
REGION = """<b>"Süd" {{ x }}/'s"""
CARRIER = """gaz d'été {% raw %} / "气" """.strip()
OUT = """out {{ it's }} "输出".d"""

STORAGE = {
    "battery": {"carriers": ["Battery"], "empty_every": "1 day"},
    "ldes": {"carriers": ["Flow"], "end_empty": True},
}


def save(network, path):
    from solver.quiet import quiet_pypsa

    with quiet_pypsa():
        network.export_to_netcdf(path)


def write_study(folder, name="study.yaml", **keys):
    text = yaml.safe_dump(keys, allow_unicode=True, sort_keys=False)
    (folder / name).write_text(text, encoding="utf-8")
    return name


@dataclass(frozen=True)
class Finished:
    folder: Path

    @property
    def out(self):
        return self.folder / OUT

    @property
    def output(self):
        return (self.folder / "run.log").read_text(encoding="utf-8")

    @property
    def study(self):
        return yaml.safe_load((self.folder / "study.yaml").read_text(encoding="utf-8"))

    def copy(self, folder):
        return Finished(Path(shutil.copytree(self.folder, folder / "copy")))

    def command(self, *arguments, **options):
        return cyclewise(*arguments, "--out", OUT, cwd=self.folder, **options)


def run_shared_study(folder):
    """Awkward names throughout, in a folder whose own modules share the names of our packages."""
    from tests.solver import networks

    for module in ("solver.py", "udfs.py", "warehouse/__init__.py", "orchestration/__init__.py"):
        (folder / module).parent.mkdir(exist_ok=True)
        (folder / module).write_text("raise SystemExit('the wrong module was imported')")
    regional = networks.three_regions()
    regional.generators["carrier"] = regional.generators["carrier"].replace("CCGT", CARRIER)
    save(regional, folder / "regional.nc")
    save(networks.one_bus(4), folder / "one_bus.nc")
    short = networks.one_bus(4)
    short.generators.loc["gas", "p_nom"] = 1.0
    save(short, folder / "short.nc")
    shared = {
        "network": "regional.nc",
        "storage": STORAGE,
        "regions": {"north": "north", "south": REGION, "west": "west"},
        "emission_factors": {CARRIER: 0.4},
    }
    write_study(
        folder,
        currency="EUR",
        scenarios={
            "short": {"network": "short.nc"},
            "by_hand": {"network": "one_bus.nc"},
            AWKWARD: shared
            | {"objective": "cost", "checks": ["counterfactual", "equal_optima"], "optima": 2},
            FORMULA: shared | {"objective": "emissions"},
        },
        sweeps={
            AWKWARD: {
                "scenario": FORMULA,
                "catalogue": {"technology": "ldes", "points": 2, "exchange_rates": {"USD": 0.9}},
            }
        },
    )
    output = spawned("run", "study.yaml", "--out", OUT, cwd=folder, status=2)
    output += spawned("sweep", "study.yaml", AWKWARD, "--out", OUT, "--workers", 1, cwd=folder)
    (folder / "run.log").write_text(output, encoding="utf-8")
