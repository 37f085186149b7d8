"""Opens a network from any of PyPSA's formats."""

from pathlib import Path

import pypsa

from solver.provenance import naming, remember
from solver.quiet import quiet_pypsa


def load_network(source: str | Path) -> pypsa.Network:
    with naming(str(source)), quiet_pypsa():
        if isinstance(source, str) and source.startswith("builtin:uk_"):
            from solver.builtin.uk import build

            network = build(int(source.removeprefix("builtin:uk_")))
        else:
            network = pypsa.Network(Path(source))
    remember(network, str(source))
    return network
