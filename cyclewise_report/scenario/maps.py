"""Maps of who supplies whom, who charges whose storage, and whose generation it displaces."""

from cyclewise_report.blocks import Block, Figure
from cyclewise_report.marts import ReportedScenario, Row, grouped
from cyclewise_report.palette import Palette
from cyclewise_report.scenario import layout
from cyclewise_report.scenario.drawing import Map, MapNode, coordinates, draw

_Groups = dict[tuple[str, str], list[Row]]
_MOST_FLOWS = 30
_ON_A_PHONE = (330, 600)
_FLOWS = """
    select technology, direction, energy_mwh,
        if(direction = 'displacement', to_region, from_region) as tail,
        if(direction = 'displacement', from_region, to_region) as head
    from marts.exchanges where scenario = $1 and from_region != to_region
    qualify row_number() over (partition by kind order by energy_mwh desc, tail, head) <= $2
    order by energy_mwh, tail, head
"""
_FLEETS = """
    with booked as (
        select technology, direction, to_region as region,
            sum(energy_mwh) filter (from_region = to_region) as own,
            sum(energy_mwh) filter (from_region != to_region) as others
        from marts.exchanges where scenario = $1 group by all
    )
    select technology, direction, region, coalesce(own, 0) as own, coalesce(others, 0) as others,
        if(direction = 'charging', charged_mwh, discharged_mwh) as mwh,
        if(direction = 'charging', charging_t_per_mwh, discharging_t_per_mwh) as factor
    from marts.regional_factors
    cross join (values ('charging'), ('displacement')) as directions (direction)
    left join booked using (technology, direction, region)
    where scenario = $1 order by region
"""


def of_scenario(scenario: ReportedScenario, palette: Palette) -> list[Block]:
    if len(scenario.regions) < 2:
        return []
    flows = grouped(scenario.rows(_FLOWS, _MOST_FLOWS), "technology", "direction")
    nodes = [
        MapNode(
            row["region"],
            (row["supply_mwh"] - row["imported_mwh"], row["imported_mwh"], 0),
            row["dci_t_per_mwh"],
        )
        for row in scenario.regions
    ]
    supply = Map("", "DCI", "#44566c", nodes, flows.get((None, "supply"), []))
    placing = (
        "Places are approximate."
        if layout.is_geographic(coordinates(scenario))
        else "The regions have no coordinates, so their places mean nothing."
    )
    has_co2 = scenario.about["total_emissions_t"] is not None
    caption = (
        "A circle's area is the energy supplied to the region"
        + ", and any number the carbon intensity of that supply (DCI, t CO₂/MWh)" * has_co2
        + f". Arrows are the largest exchanges; they are bookings, not line flows. {placing}"
    )
    figures: list[Block] = [
        Figure(
            "supply-map",
            "Who supplies whom",
            caption,
            draw(scenario, [supply], [supply], 760, 580),
            narrow=draw(scenario, [supply], [supply], *_ON_A_PHONE),
        )
    ]
    fleets = grouped(scenario.rows(_FLEETS), "technology", "direction")
    pairs = {
        name: _storage_maps(name, palette.technologies[name], fleets, flows)
        for name in (row["technology"] for row in scenario.active)
    }
    everything = [each for pair in pairs.values() for each in pair]
    caption = (
        "A circle's area is the energy charged or discharged"
        + ", and any number the CO₂ debited or credited (t/MWh)" * has_co2
        + ". Arrows run from generation to the storage it is booked to, and from storage to "
        "the generation it is booked against. All technologies are drawn to one scale."
    )
    for number, (name, pair) in enumerate(pairs.items(), 1):
        spec = draw(scenario, pair, everything, 500, 560)
        narrow = draw(scenario, pair, everything, *_ON_A_PHONE)
        title = f"Where {name} charges and displaces, as booked"
        figures.append(Figure(f"storage-map-{number}", title, caption, spec, narrow=narrow))
    return figures


def _storage_maps(technology: str, colour: str, fleets: _Groups, flows: _Groups) -> list[Map]:
    maps = []
    for direction, factor_name in (("charging", "Debited"), ("displacement", "Credited")):
        nodes = [
            MapNode(
                row["region"],
                (row["own"], row["others"], max(row["mwh"] - row["own"] - row["others"], 0)),
                row["factor"],
            )
            for row in fleets[technology, direction]
        ]
        arrows = flows.get((technology, direction), [])
        maps.append(Map(f"{technology}: {direction}", factor_name, colour, nodes, arrows))
    return maps
