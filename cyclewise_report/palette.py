"""Colours that stay apart for the colour-blind. A name keeps its colour throughout a report.

Technologies take Okabe and Ito's set, and carriers Paul Tol's muted set with three darker tones.
"""

import re
from collections.abc import Iterable
from itertools import cycle

from cyclewise_report.blocks import Spec
from cyclewise_report.marts import Marts, grouped

INK = "#1d2733"
MUTED = "#5d6b7a"
PALE = "#c9d0d8"
GOOD = "#2166ac"
BAD = "#b2182b"
CHARGING = "#9970ab"
DISCHARGING = "#5aae61"
QUADRANT_TINTS = {1: "#fbe9e7", 2: "#fdf6e3", 3: "#f1f0f8", 4: "#e6f3f1"}
OTHER = "all others"

_TECHNOLOGIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000")
_MORE_TECHNOLOGIES = ("#999933", "#882255", "#332288", "#888888")
# Each colour goes to a carrier that people expect in it, if there is one.
_CARRIERS = {
    "#88ccee": "wind",
    "#ddcc77": "solar|pv",
    "#cc6677": "ccgt|^(natural.)?gas",
    "#aa4499": "nuclear",
    "#117733": "bio(?!gas)",
    "#332288": "hydro(?!gen)|ror|reservoir|npshyd",
    "#3b3b3b": "coal",
    "#882255": "ocgt|scgt",
    "#661100": "oil|lignite|diesel",
    "#44aa99": "import|^int|biogas",
    "#6699cc": "wind",
    "#999933": "waste|geotherm|bio",
}


class Palette:
    def __init__(self, marts: Marts) -> None:
        names = [
            row["technology"]
            for mart in ("system_factors", "sweep_factors")
            for row in marts.rows(
                f"select technology from marts.{mart} group by all "
                "order by min(turn), count(*) desc, technology"
            )
        ]
        colours = cycle(_TECHNOLOGIES + _MORE_TECHNOLOGIES)
        self.technologies = dict(zip(dict.fromkeys(names), colours, strict=False))
        self.carriers = _colour_carriers(marts)

    def by_technology(self, shown: Iterable[str], *, legend: bool = True) -> Spec:
        """A colour channel for the field `technology`."""
        return channel("technology", _only(self.technologies, shown), legend=legend)

    def by_carrier(self, shown: Iterable[str], *, legend: bool = True) -> Spec:
        """A colour channel for the field `carrier`, whose values come from `carrier_group`."""
        return channel("carrier", _only(self.carriers | {OTHER: PALE}, shown), legend=legend)

    def carrier_group(self, carrier: str) -> str:
        return carrier if carrier in self.carriers else OTHER


def channel(field: str, colours: dict[str, str], *, legend: bool = True) -> Spec:
    return {
        "field": field,
        "type": "nominal",
        "scale": {"domain": list(colours), "range": list(colours.values())},
        "legend": {"title": None, "columns": 7} if legend else None,
    }


def _only(colours: dict[str, str], shown: Iterable[str]) -> dict[str, str]:
    wanted = set(shown)
    return {name: colour for name, colour in colours.items() if name in wanted}


def _colour_carriers(marts: Marts) -> dict[str, str]:
    """Cleanest first. Two carriers share a colour only if no scenario has both."""
    rows = marts.rows("""
        with weights as (
            select scenario, carrier, sum(generation_mwh) as mwh, sum(emissions_t) as tonnes
            from marts.generation group by all
            union all
            select scenario, carrier, 10 * sum(energy_mwh), 10 * sum(emissions_t)
            from marts.system_cycle_mix group by all
        ),
        shares as (
            select scenario, carrier, coalesce(sum(tonnes) / nullif(sum(mwh), 0), 0) as intensity,
                -- A carrier with little output earns a colour too if it emits much.
                greatest(
                    sum(mwh) / nullif(sum(sum(mwh)) over (partition by scenario), 0),
                    sum(tonnes) / nullif(sum(sum(tonnes)) over (partition by scenario), 0)
                ) as share
            from weights group by scenario, carrier
        )
        from shares
        where carrier in (
            select carrier from shares
            qualify row_number() over (partition by scenario order by share desc, carrier) <= 12
        )
        order by share desc, carrier, scenario
    """)
    carriers = grouped(rows, "carrier")
    taken: dict[str, set[str]] = {colour: set() for colour in _CARRIERS}
    chosen: dict[str, str] = {}
    for expected_only in (True, False):
        for carrier, uses in carriers.items():
            scenarios = {use["scenario"] for use in uses}
            free = [
                colour
                for colour, pattern in _CARRIERS.items()
                if not taken[colour] & scenarios
                and (not expected_only or re.search(pattern, carrier, re.IGNORECASE))
            ]
            if free and carrier not in chosen:
                chosen[carrier] = min(free, key=lambda colour: bool(taken[colour]))
                taken[chosen[carrier]] |= scenarios
    order = sorted(
        chosen, key=lambda carrier: (round(carriers[carrier][0]["intensity"], 3), carrier)
    )
    return {carrier: chosen[carrier] for carrier in order}
