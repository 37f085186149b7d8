"""What a run of meter scenarios ends with on the terminal."""

from collections.abc import Iterator, Sequence

from cyclewise.commands import tables
from cyclewise.commands.tables import Numeral, figure, out
from cyclewise_report.findings import meters
from cyclewise_report.marts import ReportedScenario
from cyclewise_report.words import energy

_PLAIN = str.maketrans("−₂", "-2")


def show_table(scenarios: Sequence[ReportedScenario]) -> None:
    """Only the columns that some scenario has a figure for."""
    found = [(scenario, each) for scenario in scenarios for each in meters.headlines(scenario)]
    if not found:
        return
    columns: dict[str, Sequence[str]] = {
        "cycles": [figure(each.factors["cycles"]) for _, each in found],
        "output": [energy(each.factors["discharged_mwh"]) for _, each in found],
    }
    title = "Metered."
    if any(each.tonnes for _, each in found):
        columns["CO2"] = [meters.span(each) for _, each in found]
        title = "Metered: CO2 by the methods that the data allows. Negative is good."
    if any(each.margin is not None for _, each in found):
        columns["margin"] = [it.money.total(each.margin, signed=True) for it, each in found]
    rows = [
        [scenario.name, each.factors["technology"]]
        + [Numeral(cells[at].translate(_PLAIN)) for cells in columns.values()]
        for at, (scenario, each) in enumerate(found)
    ]
    out.print(f"\n{title}")
    tables.show(["scenario", "technology", *columns], rows)


def remarks(scenario: ReportedScenario) -> Iterator[str]:
    found = meters.headlines(scenario)
    for each in found:
        lines = [*map(str, meters.disagreement(each))]
        if len(each.tonnes) > 1:
            lines.append(f"{each.factors['technology']} comes to {meters.by_method(each)}.")
        lines += map(str, meters.could_have(scenario, each))
        yield from (line.translate(_PLAIN) for line in lines)
    yield from map(str, meters.without_a_price(found))
