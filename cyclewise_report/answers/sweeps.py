"""What if the inputs were different?"""

from dataclasses import replace

from cyclewise_report import charts
from cyclewise_report.answers import bars
from cyclewise_report.blocks import Answer, Figure, Sentence
from cyclewise_report.charts import marks
from cyclewise_report.findings import stand_in, sweeps
from cyclewise_report.marts import ReportedSweep, grouped
from cyclewise_report.palette import GOOD, Palette
from cyclewise_report.words import listed, shortened

QUESTION = "What if the inputs were different?"
_MOST_NAMED = 4


def answer(sweep: ReportedSweep, palette: Palette) -> Answer:
    view = sweep.leading
    if not view.active:
        return Answer(_why_nothing(sweep), trust=sweeps.status(sweep))
    technologies = grouped(view.active, "technology")
    doubted = [name for name, rows in technologies.items() if stand_in.is_notable(rows)]
    if view.is_effect and doubted:
        verdict = stand_in.verdict([row for name in doubted for row in technologies[name]])
        verdict = replace(verdict, text=f"For {listed(doubted)}, {verdict.text}")
    elif view.is_effect:
        text = "Each sample is set against the same system without storage."
        verdict = Sentence(text, lead="As good as the model.")
    else:
        text = "Booked figures need not be what storage changed."
        verdict = Sentence(text, lead="An account, not a change.")
    warnings = [each for each in sweeps.of_sweep(sweep) if each.is_warning]
    headline, figure = _costs(view) or _spread(view, palette)
    varied = [name for name, by in sweep.parameters.items() if len(set(by.values())) > 1]
    detail = [Sentence(f"The samples differ in {listed(varied)}.")] if varied else []
    return Answer(headline, figure, [verdict, *warnings], detail)


def _why_nothing(sweep: ReportedSweep) -> str:
    if not sweep.about["solved_samples"]:
        return "There are no results yet."
    if any(row["discharged_mwh"] for row in sweep.factors):
        return "The storage has no figures of cost or CO₂."
    return "Storage stood idle in every sample."


def _costs(view: ReportedSweep) -> tuple[str, Figure] | None:
    rows = view.abatement_quartiles if view.emissions in view.measures else []
    costs = [
        bars.Bar(row["catalogue_technology"], cost, view.money.rate(cost, "t"), GOOD)
        for row in rows
        if (cost := row["median_cost_per_t"]) is not None
    ]
    if not costs:
        return None
    did = "saves CO₂" if view.is_effect else "earns a CO₂ credit"
    caption = "A year's capital cost for each tonne: the median over a technology's durations."
    spec = bars.chart({"": costs[: bars.MOST_BARS]})
    figure = Figure("answer", f"Cost of abatement, {view.basis}", caption, spec)
    return f"{costs[0].name} {did} most cheaply, at {costs[0].text}.", figure


def _spread(view: ReportedSweep, palette: Palette) -> tuple[str, Figure]:
    measure, technologies = view.measures[0], grouped(view.active, "technology")
    did = f"cut {measure.noun}" if view.is_effect else f"has a {measure.noun} credit"
    counts = [
        f"{shortened(name, 30)} {f'{did} ' * (place == 0)}in {sweeps.negative(view, name, measure)}"
        for place, name in enumerate(technologies)
    ]
    points = [
        {"x": round(row[measure.aggregate_column], 5), "technology": row["technology"]}
        for row in view.active
    ]
    domain = charts.span([0, *(point["x"] for point in points)])
    x = charts.factor_axis("x", f"{measure.title} {view.basis}", measure, domain)
    y = charts.bands("technology", technologies)
    dot = {"size": 90, "opacity": 0.6 if len(points) < 100 else 0.15}
    colour = palette.by_technology(technologies, legend=False)
    layers = [charts.rule_at("x", x), marks(points, "circle", dot, x=x, y=y, color=colour)]
    caption = f"Each dot is a sample. Left of the line is less {measure.noun}."
    spec = charts.panel(layers, 400, 44 * len(technologies))
    title = f"{measure.title} for each {measure.per} discharged"
    return f"{listed(counts[:_MOST_NAMED])}.", Figure("answer", title, caption, spec)
