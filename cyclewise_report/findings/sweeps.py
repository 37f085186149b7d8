"""What a sweep found."""

from statistics import median

from cyclewise_report.blocks import Sentence
from cyclewise_report.marts import ReportedSweep, Row, grouped, rated
from cyclewise_report.measures import Measure
from cyclewise_report.words import ZERO, listed, percent
from cyclewise_text.wording import counted

_KINDS = {"grid": "Grid", "draw": "Random draws", "catalogue": "Technology catalogue"}


def of_sweep(sweep: ReportedSweep) -> list[Sentence]:
    view = sweep.leading
    return [*status(sweep), *(_abatement(view) or _ranges(sweep)), *_thresholds(view)]


def describe(sweep: ReportedSweep) -> str:
    about = sweep.about
    kind = _KINDS.get(about["kind"], about["kind"])
    return f"{kind} on {about['scenario']} · {counted(about['samples'], 'sample')}"


def misaligned(sweep: ReportedSweep) -> str:
    """What the cycles of quadrant 2 are."""
    if sweep.is_effect:
        return "that save money and add CO₂"
    return "booked with a cost credit and a CO₂ debit"


def status(sweep: ReportedSweep) -> list[Sentence]:
    about = sweep.about
    states = {"infeasible": "infeasible", "failed": "failed", "pending": "not run yet"}
    missing = [
        f"{about[f'{state}_samples']:,} {words}"
        for state, words in states.items()
        if about[f"{state}_samples"]
    ]
    if not missing:
        return []
    text = (
        f"Results cover {about['solved_samples']:,} of {counted(about['samples'], 'sample')}, "
        f"leaving out {listed(missing)}."
    )
    return [Sentence(text, is_warning=True)]


def _ranges(sweep: ReportedSweep) -> list[Sentence]:
    view, sentences = sweep.leading, []
    booked = grouped(sweep.active, "technology")
    for technology, rows in grouped(view.active, "technology").items():
        measure = view.measures[0]
        did = f"cut {measure.noun}" if view.is_effect else f"has a booked {measure.noun} credit"
        lead = f"{technology} {did} in {negative(view, technology, measure)}."
        text = f"Its A{measure.acronym} {view.basis} runs {_spread(rows, measure)}."
        if idle := _idle(view, technology):
            text = f"It stood idle in {idle:,}. {text}"
        if view.is_effect and technology in booked:
            text += f" As booked it runs {_spread(booked[technology], measure)}."
        sentences.append(Sentence(text, lead=lead, technology=technology))
    if left_out := len(sweep.active) - len(rated(sweep.active, [view.column("accf_per_mwh")])):
        text = f"{counted(left_out, 'result')} of {len(sweep.active):,} had no effect to show."
        sentences.append(Sentence(text, is_warning=True))
    return sentences


def negative(view: ReportedSweep, technology: str, measure: Measure) -> str:
    rows = [row for row in view.active if row["technology"] == technology]
    count = sum(row[measure.aggregate_column] < -ZERO for row in rows)
    return f"{count:,} of {counted(len(rows) + _idle(view, technology), 'sample')}"


def _idle(view: ReportedSweep, technology: str) -> int:
    return sum(
        row["technology"] == technology and not row["discharged_mwh"] for row in view.factors
    )


def _spread(rows: list[Row], measure: Measure) -> str:
    values = [row[measure.aggregate_column] for row in rows]
    return (
        f"from {measure.rate(min(values))} to {measure.rate(max(values))}, with a median of "
        f"{measure.rate(median(values))}"
    )


def _abatement(sweep: ReportedSweep) -> list[Sentence]:
    rows = sweep.abatement_quartiles if sweep.emissions in sweep.measures else []
    costs = [
        f"{row['catalogue_technology']} ({sweep.money.rate(row['median_cost_per_t'], 't')})"
        for row in rows
        if row["abating_samples"]
    ]
    texts, basis = [], sweep.basis.capitalize()
    if costs:
        dearest = f", and highest for {costs[-1]}" if len(costs) > 1 else ""
        texts.append(
            f"{basis}, the median capital cost of abatement is lowest for {costs[0]}{dearest}."
        )
    if idle := [row["catalogue_technology"] for row in rows if not row["abating_samples"]]:
        texts.append(f"{basis}, there is no abatement at any duration for {listed(idle)}.")
    return [Sentence(text) for text in texts]


def _thresholds(sweep: ReportedSweep) -> list[Sentence]:
    rows = sweep.rows("from marts.carbon_price_thresholds where sweep = $1 order by technology")
    active = grouped(sweep.active, "technology") if len(sweep.measures) == 2 else {}
    return [Sentence(_threshold(row, sweep)) for row in rows if row["technology"] in active]


def _threshold(row: Row, sweep: ReportedSweep) -> str:
    cycles = f"Cycles of {row['technology']} {misaligned(sweep)}"
    share = f"{percent(row['vanished_share'])} of its energy"
    if row["threshold_price"] is None:
        highest = sweep.money.rate(row["highest_price"], "t")
        return f"{cycles} still hold over {share} at {highest}, the highest carbon price tried."
    if row["last_price_before"] is None:
        return f"{cycles} hold at most {share} at every carbon price tried."
    return (
        f"{cycles} all but vanish (at most {share}) from a carbon price of "
        f"{sweep.money.rate(row['threshold_price'], 't')}; at "
        f"{sweep.money.rate(row['last_price_before'], 't')} they have not."
    )
