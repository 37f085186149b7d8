"""The networks that plan.py times."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pypsa

# Annual costs in the PyPSA-Eur network france_50.nc, which has them from PyPSA's technology-data.
# They are in euros there, and are taken at par.
PER_MW = {"Wind": 94_129.0, "Wind offshore": 185_458.0, "PV": 29_346.0, "CCGT": 100_159.0}
BATTERY_PER_MWH, INVERTER_PER_MW, LINE_PER_MW_KM = 6_427.0, 9_658.0, 42.0
# Assumptions: the corridors' length, and each site's room in multiples of its plant in 2030.
CORRIDOR_KM, ROOM = 300.0, 3.0


@dataclass(frozen=True)
class Extendable:
    """Has wind, solar, gas and batteries built from nothing, and the limited corridors widened.

    With several `sites`, each wind and solar plant becomes that many, with weather of their own.
    """

    sites: int = 1

    def __call__(self, network: pypsa.Network) -> None:
        if self.sites > 1:
            self._split_plants(network)
        generators, stores, links = network.generators, network.stores, network.links
        batteries = stores.loc[stores["carrier"] == "Battery", "bus"]
        is_corridor = (links["p_min_pu"] < 0) & links.index.str.contains("Scotland")
        link_costs = pd.Series(np.nan, links.index)
        link_costs[links["bus0"].isin(batteries)] = 0.0
        link_costs[links["bus1"].isin(batteries)] = INVERTER_PER_MW
        link_costs[is_corridor] = LINE_PER_MW_KM * CORRIDOR_KM
        for table, nominal, cost in (
            (generators, "p_nom", generators["carrier"].map(PER_MW)),
            (stores, "e_nom", stores["carrier"].map({"Battery": BATTERY_PER_MWH})),
            (links, "p_nom", link_costs),
        ):
            table[f"{nominal}_extendable"] = cost.notna()
            table["capital_cost"] = cost.fillna(0.0) * len(network.snapshots) / 8760
        generators["p_nom_max"] = (ROOM * generators["p_nom"]).mask(
            generators["carrier"] == "CCGT", np.inf
        )
        links["p_nom_min"] = links["p_nom"] * is_corridor

    def _split_plants(self, network: pypsa.Network) -> None:
        rng, weather = np.random.default_rng(0), network.generators_t.p_max_pu
        plants = network.generators[network.generators["carrier"].isin(list(PER_MW)[:3])]
        network.generators.loc[plants.index, "p_nom"] /= self.sites
        for site in range(1, self.sites):
            own = network.generators.loc[
                plants.index, ["bus", "carrier", "p_nom", "marginal_cost", "co2_emissions"]
            ]
            shape = weather[plants.index] * rng.uniform(0.8, 1.1, (len(weather), len(plants)))
            network.add(
                "Generator", plants.index, suffix=f" {site}", **own, p_max_pu=shape.clip(upper=1.0)
            )
