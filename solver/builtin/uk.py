"""The UK in 2023 and 2030: the fleets of Zhang and He (arXiv 2606.00502), in synthetic weather."""

from typing import Literal

import pandas as pd
import pypsa

from solver.builtin.tables import read_table
from solver.builtin.weather import synthetic_year
from solver.errors import NetworkError

Year = Literal[2023, 2030]


def build(year: Year) -> pypsa.Network:
    """An unsolved hourly year of twelve regions. Rules for emptying storage are the study's."""
    capacities = read_table("capacities_mw").melt(["year", "region"], None, "carrier", "p_nom")
    fleet = capacities[(capacities.year == year) & (capacities.p_nom > 0)]
    if fleet.empty:
        raise NetworkError(f"There is no built-in UK network for {year}. Choose 2023 or 2030.")
    fleet = fleet.set_index((fleet.region + "_" + fleet.carrier).rename("name"))
    regions = read_table("regions").set_index("region")
    profiles = synthetic_year(year)

    with pypsa.option_context("api.legacy_string_dtype", False):
        network = pypsa.Network(name=f"uk_{year}")
        network.set_snapshots(profiles.index)
        network.add("Carrier", ["AC", *fleet.carrier.unique()])
        _add_grid(network, regions)
        _add_demand(network, regions[f"demand_{year}_twh"], profiles.demand)
        _add_plants(network, fleet.join(regions, on="region"), profiles, year)
        _add_storage(network, fleet.join(regions, on="region"))
    return network


def _add_grid(network: pypsa.Network, regions: pd.DataFrame) -> None:
    network.add("Bus", regions.index, x=regions.longitude, y=regions.latitude, carrier="AC")
    corridors = read_table("corridors")
    corridors.index = corridors.from_region + "-" + corridors.to_region
    network.add(
        "Link",
        corridors.index,
        bus0=corridors.from_region,
        bus1=corridors.to_region,
        p_nom=corridors.capacity_mw,
        p_min_pu=-1.0,
        carrier="AC",
    )


def _add_demand(network: pypsa.Network, demand_twh: pd.Series, shape: pd.Series) -> None:
    load_mw = pd.DataFrame({r: shape / shape.sum() * twh * 1e6 for r, twh in demand_twh.items()})
    network.add("Load", load_mw.columns, bus=load_mw.columns, p_set=load_mw)


def _add_plants(
    network: pypsa.Network, fleet: pd.DataFrame, profiles: pd.DataFrame, year: Year
) -> None:
    plants = fleet.join(read_table("plants").set_index("carrier"), on="carrier", how="inner")
    network.add(
        "Generator",
        plants.index,
        bus=plants.region,
        carrier=plants.carrier,
        p_nom=plants.p_nom,
        p_min_pu=plants.min_share,
        p_max_pu=plants.max_share,
        marginal_cost=plants[f"cost_{year}_per_mwh"],
        efficiency=plants.efficiency.fillna(plants.ccgt_efficiency),
    )
    network.generators["co2_emissions"] = plants.emissions_t_per_mwh
    followed = plants.profile.mask(plants.profile == "offshore", plants.offshore_profile).dropna()
    network.generators_t.p_max_pu = profiles[followed.to_list()].set_axis(followed.index, axis=1)


def _add_storage(network: pypsa.Network, fleet: pd.DataFrame) -> None:
    """Each fleet is a Store on a bus of its own, behind a charger and a lossy discharger."""
    stores = fleet.join(read_table("storage").set_index("carrier"), on="carrier", how="inner")
    names, carrier = stores.index, stores.carrier
    network.add("Bus", names, x=stores.longitude, y=stores.latitude, carrier=carrier)
    network.add("Store", names, bus=names, e_nom=stores.p_nom * stores.hours, carrier=carrier)
    inside, grid = names.to_numpy(), stores.region.to_numpy()
    rating = {"p_nom": stores.p_nom.to_numpy(), "carrier": carrier.to_numpy()}
    network.add("Link", names + "_charger", bus0=grid, bus1=inside, **rating)
    efficiency = stores.efficiency.to_numpy()
    network.add(
        "Link", names + "_discharger", bus0=inside, bus1=grid, efficiency=efficiency, **rating
    )
