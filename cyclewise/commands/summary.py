"""What a run or a sweep ends with on the terminal: the long run, the effect, the booked figures."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from statistics import median

from cyclewise.commands import meter_summary, tables
from cyclewise.commands.tables import Numeral, figure, out
from cyclewise_report.findings import long_run, lost_load, notes, trust
from cyclewise_report.findings.scenarios import together
from cyclewise_report.marts import (
    Marts,
    ReportedScenario,
    ReportedSweep,
    Row,
    grouped,
    technology_name,
)
from cyclewise_report.words import energy
from cyclewise_text.wording import SYNTHETIC
from warehouse import reading
from warehouse.folder import Folder

_SIGN_DEPENDS_ON = {
    "headroom": "between the headroom conventions",
    "order": "with the order of technologies",
}
# Of remarks that differ only in their names and numbers, more than so many are cut to the first.
_MOST_ALIKE = 2
_NAME_OR_NUMBER = re.compile(r"'[^']*'|[-+−]?\d[\d,.]*")
_PLAIN = str.maketrans("−₂", "-2")


def of_scenarios(folder: Folder, names: Sequence[str]) -> None:
    with reading.opened(folder.warehouse) as connection:
        held = Marts(connection).scenarios
        scenarios = [it for name in names for it in held if it.about["study_scenario"] == name]
        effects = [each.effect for each in scenarios if each.effect]
        for each in scenarios:
            for sentence in lost_load.foremost(each):
                _say(f"{each.name}: {sentence}")
        _long_run(scenarios)
        title = "Effect: what storage changed, against the same system without it."
        if any(each.long_run_method for each in effects):
            title = "Operating effect: what storage changed, with all else as it was built."
        _table(title, effects)
        networks = [each for each in scenarios if not each.is_metered]
        _table("Booked: the paper's accounting, which need not be what storage changed.", networks)
        if any(each.factors for each in networks):
            _say("ACEF and ACCF are CO2 and cost per unit discharged. Negative is good.")
        meter_summary.show_table([each for each in scenarios if each.is_metered])
        remarks = [
            *map(str, notes.synthetic(scenarios)),
            *_condensed((each.name, remark) for each in scenarios for remark in _remarks(each)),
            *(line for each in scenarios for line in _counterfactual(each)),
        ]
    if remarks:
        _say("\n".join(remarks))
    _files(folder)


def of_sweep(folder: Folder, name: str) -> None:
    with reading.opened(folder.warehouse) as connection:
        marts = Marts(connection)
        sweep = next(each for each in marts.sweeps if each.name == name)
        views = [view for view in (sweep.effect, sweep) if view]
        _spreads(views)
        _abatement(views)
        fates = grouped(sorted(sweep.samples, key=lambda row: row["status"] != "solved"), "status")
        base = [each for each in marts.scenarios if each.name == sweep.about["scenario"]]
        synthetic = notes.synthetic(base)
    counts = ", ".join(f"{len(samples):,} {status}" for status, samples in fates.items())
    reasons = [
        f"The first {status} sample is {first['sample']}: {first['reason']}"
        for status, (first, *_) in fates.items()
        if first["reason"]
    ]
    _say("\n".join([f"{name}: {counts}.", *reasons, *map(str, synthetic)]))
    _files(folder)


def _say(text: str) -> None:
    out.print(f"\n{text}")


def _amount(text: str) -> Numeral:
    return Numeral(text.translate(_PLAIN))


def _long_run(scenarios: Sequence[ReportedScenario]) -> None:
    """Comes first, and what may undo its figures comes before those."""
    planned = [each for each in scenarios if each.long_run]
    if not planned:
        return
    studied = {each.about["study_scenario"]: each for each in planned}
    for name, each in studied.items():
        for caveat in long_run.caveats(each):
            _say(f"{name}: {caveat}")
    _say("Long run: what storage changed, against the system planned without it.")
    rows = []
    for each in planned:
        name = each.about["study_scenario"]
        sums = long_run.all_parts(each) if studied[name] is each else []
        for label, own in ((each.name, each.long_run), (f"{name}, weighted", sums)):
            rows += [[label, long_run.name_of(row, each), *_changes(row, each)] for row in own]
    tables.show(["scenario", "storage", "CO2", "cost", "its own\ncapital", "net\ncost"], rows)
    remarks = [
        (each.name, str(text).translate(_PLAIN))
        for each in planned
        for text in (*long_run.remarks(each), *long_run.left_out(each))
    ]
    built = [f"{each.name}: {long_run.built(each)}" for each in planned]
    _say("\n".join([*built, *_condensed(remarks)]))


def _changes(row: Row, scenario: ReportedScenario) -> list[Numeral]:
    costs = (row[name] for name in ("cost_change", "storage_capital_cost", "net_cost_change"))
    amounts = [scenario.emissions.write_total(row["emissions_change_t"])]
    amounts += [scenario.cost.write_total(cost).removesuffix(" cost units") for cost in costs]
    return [_amount(each) for each in amounts]


def _table(title: str, views: Sequence[ReportedScenario]) -> None:
    """A table for each size of storage, so that a home battery is in kWh and kg."""
    if any(view.results for view in views):
        _say(title)
    for (weight, per), is_small in ((("t", "MWh"), False), (("kg", "kWh"), True)):
        shown = [view for view in views if view.is_small == is_small]
        # To fit 80 columns, the effect and the booked figures share these two out.
        counts = ["cycles"] * any(not view.is_effect for view in shown)
        counts += ["output"] * any(view.is_effect or not view.effect for view in shown)
        header = ["scenario", "technology", *counts, "CO2", "cost"]
        tables.show(
            [*header, f"ACEF\n{weight}/{per}", f"ACCF\n/{per}"],
            [_cells(view, row, counts) for view in shown for row in view.results],
        )


def _cells(view: ReportedScenario, row: Row, counts: Sequence[str]) -> list[str]:
    amounts = {"cycles": figure(row["cycles"]), "output": _amount(energy(row["discharged_mwh"]))}
    accf = row["accf_per_mwh"] and row["accf_per_mwh"] * view.cost.scale
    return [
        view.name,
        technology_name(row),
        *(amounts[name] for name in counts),
        *(_amount(it.write_total(row[it.total_column])) for it in (view.emissions, view.cost)),
        figure(row["acef_t_per_mwh"], "+.4f"),
        figure(accf, "+.4f" if view.is_small else "+,.2f"),
    ]


def _remarks(scenario: ReportedScenario) -> Iterator[str]:
    """Warnings, and how the results were found if unusual. The report has every note."""
    yield from meter_summary.remarks(scenario) if scenario.is_metered else ()
    yield from map(str, lost_load.besides(scenario))
    yield from (str(each).translate(_PLAIN) for each in together(scenario) if each.is_warning)
    for row in scenario.notes:
        is_told = row["severity"] == "warning" or row["note"].startswith("Solved with plain PyPSA")
        is_told &= row["note"] != scenario.long_run_method.get("caveat")
        if is_told and SYNTHETIC not in row["note"]:
            yield row["note"]
    yield from map(str, notes.unless_exact(scenario))
    summaries = [] if scenario.is_metered else scenario.by_technology("convention_summary")
    for choice, way in _SIGN_DEPENDS_ON.items():
        factors = [
            f"{row['technology']} {factor.upper()}"
            for row, factor in product(summaries, ("acef", "accf"))
            if row[f"{factor}_sign_depends_on_{choice}"]
        ]
        if factors:
            verb = "changes" if len(factors) == 1 else "change"
            yield f"the {', '.join(factors)} {verb} sign {way}, as booked."


def _condensed(remarks: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Each remark once, after the scenarios that it is about."""
    alike: dict[str, dict[str, list[str]]] = {}
    for scenario, remark in remarks:
        pattern = _NAME_OR_NUMBER.sub("#", remark)
        alike.setdefault(pattern, {}).setdefault(remark, []).append(scenario)
    for group in alike.values():
        lines = [f"{', '.join(scenarios)}: {remark}" for remark, scenarios in group.items()]
        if len(lines) <= _MOST_ALIKE:
            yield from lines
        else:
            others = dict.fromkeys(name for names in list(group.values())[1:] for name in names)
            yield lines[0]
            yield f"  The report has {len(lines) - 1} more like it, for {', '.join(others)}."


def _counterfactual(scenario: ReportedScenario) -> Iterator[str]:
    for sentence in trust.counterfactuals(scenario)[:1]:
        yield f"{scenario.name}: {str(sentence).translate(_PLAIN)}"


def _spreads(views: Sequence[ReportedSweep]) -> None:
    rows = []
    for view in views:
        for technology, samples in grouped(view.active, "technology").items():
            cells: list[str] = [view.basis, technology]
            for column, layout in (("acef_t_per_mwh", "+.3f"), ("accf_per_mwh", "+.2f")):
                values = [row[column] for row in samples if row[column] is not None]
                cells += [
                    figure(of(values) if values else None, layout) for of in (min, median, max)
                ]
            rows.append(cells)
    header = ["ACEF t/MWh\nlow", "median", "high", "ACCF /MWh\nlow", "median", "high"]
    tables.show(["", "technology", *header], rows)


def _abatement(views: Sequence[ReportedSweep]) -> None:
    by_view = [grouped(view.abatement_quartiles, "catalogue_technology") for view in views]
    quartiles = ("p25", "median", "p75")
    rows = [
        [name, *(figure(by[name][0][f"{q}_cost_per_t"]) for by in by_view for q in quartiles)]
        for name in by_view[0]
    ]
    if rows:
        unit = views[0].money.currency or "cost units"
        _say(f"Capital cost of abatement in {unit} per t, over the samples that have any.")
        header = [cell for view in views for cell in (f"{view.basis}\np25", "median", "p75")]
        tables.show(["in its place", *header], rows)


def _files(folder: Folder) -> None:
    _say(f"Warehouse  {folder.warehouse}\nReport     {folder.report}")
