"""The report in a real browser."""

import re
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from cyclewise_report.api import write_report
from tests.cyclewise_report import browsing
from tests.cyclewise_report.cases import MARKUP, ODD_SCENARIO, QUOTED, SCRIPT, edited


@pytest.fixture
def visit(browser):
    with ExitStack() as pages:
        yield lambda report: pages.enter_context(browsing.opened(browser, report))


def choose(page, name):
    """The chapter of a scenario or a sweep, chosen and unfolded."""
    chapter = page.locator(f"article[data-name='{name}']")
    page.locator("section", has=chapter).locator(".chooser").select_option(label=name)
    browsing.unfold(page)
    return chapter


def figure(within, name):
    return drawn(within.locator(f"figure[data-name='{name}']:visible"))


def drawn(found):
    found.evaluate("element => element.scrollIntoView()")
    found.and_(found.page.locator(".drawn")).wait_for(timeout=60_000)
    return found


@pytest.mark.slow
def test_every_figure_is_drawn(visit, varied_report):
    page = visit(varied_report)
    page.evaluate("document.querySelectorAll('article').forEach(each => each.hidden = false)")
    page.evaluate("document.querySelectorAll('[data-basis]').forEach(each => each.hidden = false)")
    browsing.unfold(page)
    browsing.draw_all(page)
    names = set()
    for name, drawing in page.locator("figure").evaluate_all(
        "(all) => all.map((each) => [each.dataset.name, each.querySelector('svg').innerHTML])"
    ):
        assert "role-mark" in drawing, name
        assert not [word for word in ("NaN", "undefined", "None", "null") if word in drawing], name
        names.add(name)
    assert names == {
        *("quadrant-maps", "systems", "quadrant-map", "cycle", "calendar", "energy-by-carrier"),
        *("cost-by-carrier", "emissions-by-carrier", "supply-map", "storage-map-1"),
        *("storage-map-2", "regional-cef", "acef-against-dci", "gci-against-dci", "conventions"),
        *("aef-and-mef", "counterfactual", "equal-optima", "private-value", "outcomes"),
        *("responses", "work", "roles", "carbon-price", "abatement-cost", "abatement-map"),
        *("effect-against-booked", "output-changes", "marginal-rates"),
        *("cycles-in-time", "statement", "stored-emissions", "estimated-marginal", "frontier"),
        *("answer", "answers", "long-run", "long-run-capacity", "long-run-cycles"),
    }


def test_choosing_a_scenario_changes_what_is_shown(visit, varied_report):
    page = visit(varied_report)
    for scenario, shown in (("hand", "CEF +0.750"), ("tight", "CEF +0.250")):
        chapter = choose(page, scenario)
        expect(chapter.locator(".about")).to_contain_text(scenario)
        expect(figure(chapter, "cycle").locator("svg")).to_contain_text(shown)


def test_cycle_maps_switch_between_effect_and_booked(visit, varied_report):
    page = visit(varied_report)
    chapter = choose(page, "derated")
    for button, axis, quadrant in (
        ("Effect", "by effect", 2),
        ("Booked", "as booked", 4),
    ):
        switch = chapter.locator(".switch").first
        switch.get_by_role("button", name=button).click()
        drawing = figure(chapter, "quadrant-map")
        expect(drawing.locator("svg")).to_contain_text(f"Cycle emission factor {axis}")
        expect(switch.locator("td:visible").nth(quadrant)).to_have_text("1 cycle (100%)")
        expect(figure(chapter, "calendar").locator("svg")).to_contain_text(axis)
    expect(figure(chapter, "effect-against-booked")).to_contain_text(
        "wrong sign for CO₂ in 1 (100%"
    )
    chapter = choose(page, "tight")
    assert chapter.locator(".switch").count() == 0
    expect(figure(chapter, "quadrant-map").locator("svg")).to_contain_text("as booked")


def test_what_really_ran(visit, varied_report):
    page = visit(varied_report)
    chapter = choose(page, "derated")
    expect(figure(chapter, "output-changes")).to_contain_text(
        "raised coal most, by 20 MWh, and cut gas most, by 16 MWh"
    )
    for text in ("gas: 16 MWh (100%)", "oil: 6 MWh"):  # What ran less, and what it is booked to.
        expect(figure(chapter, "cycle").locator("svg")).to_contain_text(text)
    figure(chapter, "marginal-rates").locator(".mark-rect.role-mark path").first.hover()
    expect(page.locator("#tooltip")).to_contain_text("+0.600 t/MWh")


def test_a_home_battery_is_in_kwh_and_kg(visit, varied_report):
    page = visit(varied_report)
    chapter = choose(page, "home")
    for name in ("quadrant-map", "cycle", "calendar", "statement", "stored-emissions"):
        text = figure(chapter, name).locator("svg").text_content()
        assert "kg" in text, name
        assert "MWh" not in text, name
    statement = chapter.locator(".card", has_text="Statement by year and month")
    expect(statement.locator("tbody tr").first).to_contain_text(re.compile(r"All 2024.*kWh.*kg"))


def test_choosing_a_cycle_changes_what_is_shown(visit, varied_report):
    page = visit(varied_report)
    chapter = choose(page, "regions")
    explorer = figure(chapter, "cycle")
    lines = set()
    for index in (0, explorer.locator("option").count() - 1):
        name, number = explorer.locator("option").nth(index).inner_text().split()[:2]
        explorer.locator("select").select_option(index=index)
        expect(explorer.locator("svg")).to_contain_text(f"{name}, cycle {number}")
        lines.add(explorer.locator(".mark-line path").get_attribute("d"))
    assert len(lines) == 2
    explorer.get_by_label("Next cycle").click()
    expect(explorer.locator("select")).to_have_value("0")


def test_a_cycle_says_what_it_did_and_opens_on_a_click(visit, varied_report):
    page = visit(varied_report)
    page.get_by_text("Scenarios side by side").click()
    overview, chapter = figure(page, "quadrant-maps"), page.locator("article[data-name='tight']")
    last = overview.locator(".mark-symbol.role-mark path").last
    last.scroll_into_view_if_needed()
    last.hover()
    expect(page.locator("#tooltip")).to_contain_text("coal displaces gas")
    expect(page.locator("#tooltip")).to_contain_text("1 Jan 2030 00:00 to 02:00")
    last.click()
    expect(figure(chapter, "cycle")).to_be_in_viewport()


def test_names_with_markup_show_as_text(visit, varied_report):
    page = visit(varied_report)
    chapter = choose(page, ODD_SCENARIO)
    expect(chapter.locator(".about")).to_contain_text(ODD_SCENARIO)
    expect(figure(chapter, "quadrant-map").locator("svg")).to_contain_text(QUOTED)
    intensities = figure(chapter, "gci-against-dci")
    for name in (MARKUP, SCRIPT):
        expect(intensities.locator("svg")).to_contain_text(name)
        expect(chapter.get_by_role("cell", name=name, exact=True)).to_be_visible()
    intensities.locator(".mark-symbol.role-mark path").first.hover()
    expect(page.locator("#tooltip")).to_contain_text(MARKUP)
    assert page.locator("img, b").count() == 0


def test_drawing_figures_above_does_not_move_the_page(visit, varied_report):
    page = visit(varied_report)
    chapter = choose(page, "regions")
    heading = chapter.locator("summary", has_text="The owner's interest")
    heading.evaluate("element => element.scrollIntoView()")
    chapter.locator("figure[data-name='gci-against-dci'].drawn").wait_for(timeout=60_000)
    assert heading.bounding_box()["y"] == pytest.approx(64, abs=3)


def test_a_figure_can_be_saved_from_the_page(visit, varied_report):
    page = visit(varied_report)
    chapter = choose(page, "hand")
    with page.expect_download() as download:
        figure(chapter, "quadrant-map").get_by_role("button", name="SVG").click()
    assert download.value.suggested_filename == "hand-quadrant-map.svg"
    assert "Co-benefit" in download.value.path().read_text("utf-8")


def test_notes_and_unsolved_samples_are_listed(visit, varied_report):
    page = visit(varied_report)
    chapter = choose(page, "metered")
    expect(chapter.locator(".trust").get_by_text("Two gaps were <filled>.")).to_be_visible()
    chapter = choose(page, "draws")
    cells = chapter.locator("tbody td")
    expect(cells).to_have_text(["infeasible", "4.5 MWh short in <south>", "4, 5", "2"])


def test_sweeps_alone(visit, varied_warehouse, tmp_path):
    marts = (
        "scenarios",
        "scenario_comparisons",
        "system_factors",
        "generation",
        "system_cycle_mix",
    )
    copy = edited(
        varied_warehouse, tmp_path / "w.duckdb", *(f"drop table marts.{m}" for m in marts)
    )
    write_report(copy, tmp_path / "report.html")
    page = visit(tmp_path / "report.html")
    chapter = choose(page, "draws")
    expect(figure(chapter, "outcomes").locator("svg")).to_contain_text("ldes")
    assert page.locator("[data-scenario]").count() == 0


def test_empty_warehouse(visit, varied_warehouse, tmp_path):
    copy = edited(varied_warehouse, tmp_path / "w.duckdb", "drop schema marts cascade")
    write_report(copy, tmp_path / "report.html")
    expect(visit(tmp_path / "report.html").get_by_text("holds no results yet")).to_be_visible()
