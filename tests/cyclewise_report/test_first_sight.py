"""The report as a newcomer meets it: on a phone, a tablet or a desktop, by keyboard, on paper."""

import re

import pypdfium2
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import cyclewise as cw
from cyclewise_report.api import write_report
from tests.appraisals.cases import BATTERY, CAPITAL, coast_and_town
from tests.commands import spawned
from tests.cyclewise_report import browsing, cases
from tests.cyclewise_report.browsing import opened

SCREENS = {390: 844, 768: 1024, 1280: 800}
QUESTIONS = {
    "network": "What did storage change?",
    "planned": "What would have been built without storage?",
    "appraisal": "Where should the next storage go?",
    "meter": "What did my storage do, and what could it have done?",
}
# Kept apart from the report's own list, so that a word dropped from that is missed.
JARGON = {
    word: re.compile(rf"(?<![\w-]){word}(e?s|ed|ing|ment)?\b", re.IGNORECASE)
    for word in (
        *("book", "effect", "fallback", "LDES", "cycle", "quadrant", "headroom", "stepwise"),
        *("CEF", "CCF", "ACEF", "ACCF", "AEF", "MEF", "GCI", "DCI", "CCGT", "OCGT", "carrier"),
        *("dispatch", "curtail", "frontier", "foresight", "merit order", "signal", "sweep"),
        *("benefit", "margin", "unserved"),
    )
}


@pytest.fixture(scope="module")
def reports(varied_warehouse, tmp_path_factory):
    made = {}
    for kind, scenario in {"network": "regions", "planned": "planned", "meter": "home"}.items():
        folder = tmp_path_factory.mktemp(kind)
        made[kind] = folder / "report.html"
        write_report(cases.only(varied_warehouse, folder, scenario), made[kind])
    years = {"windy": coast_and_town(), "calm": coast_and_town(wind_mw=40.0)}
    project = BATTERY | {"power_mw": [10, 100]}
    appraised = cw.appraise(years, add=project, capital=CAPITAL, currency="EUR")
    return made | {"appraisal": appraised.report(tmp_path_factory.mktemp("next") / "report.html")}


def unexplained(page):
    """Jargon that is met before a link to its meaning: in its card, or else in the page."""
    known, faults = {}, []
    for card, text, meaning in browsing.texts(page):
        for word, pattern in JARGON.items():
            if pattern.search(meaning):
                known.setdefault(word, set()).update({card, -1})
            elif pattern.search(text) and card not in known.get(word, ()):
                faults.append((word, text))
    return faults


def check_first_screen(page, question):
    first = page.locator(".answer").first
    first.locator("figure.drawn").wait_for()
    assert page.locator("h2").first.inner_text() == question
    for part in (".headline", ".trust h3 + p", ".chart svg"):
        expect(first.locator(part)).to_be_in_viewport(ratio=0.999, timeout=5_000)


def check_layout_and_words(page):
    """With the effect, and then with the booked figures."""
    tabs = page.get_by_role("button", name="Booked")
    for is_booked in range(1 + bool(tabs.count())):
        if is_booked:
            tabs.first.click()
        browsing.draw_all(page)
        assert browsing.faults_of_layout(page) == []
        assert unexplained(page) == []
    found = Axe().run(page).response["violations"]
    grave = [each for each in found if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in grave] == []


def unfold_by_keyboard(page):
    """Tab must reach every control, and show that it has."""
    controls = "a[href], button, select, summary, [tabindex]"
    page.evaluate(f"""() => addEventListener("focusin", ({{ target }}) => {{
        target.dataset.outline = getComputedStyle(target).outlineStyle;
        window.opens = target.matches("details:not([open]) > summary");
        window.isLast = target === [...document.querySelectorAll("{controls}")].at(-1);
    }})""")
    for _ in range(page.locator(controls).count()):
        page.keyboard.press("Tab")
        opens, is_last = page.evaluate("[window.opens, window.isLast]")
        if opens:
            page.keyboard.press("Enter")
        if is_last:
            break
    assert page.locator("details:not([open])").count() == 0
    outlines = page.locator(f":is({controls}):visible").evaluate_all(
        "(all) => all.map((each) => each.dataset.outline)"
    )
    assert set(outlines) == {"solid"}


def letters(text):
    """Without spaces and hyphens, at which lines break."""
    return re.sub(r"[\s\x02\ufffe-]", "", text)


def check_paper(page):
    """Printed while folded and mostly undrawn, it has every heading, cell and chart."""
    folded = page.locator("details:not([open])").count()
    printed = pypdfium2.PdfDocument(page.pdf(format="A4"))
    assert page.locator("details:not([open])").count() == folded > 0
    browsing.unfold(page)
    browsing.draw_all(page)
    wanted = page.locator(":is(h4, th, td, .role-axis-title text):visible").all_text_contents()
    sheets = [sheet.get_textpage() for sheet in printed]
    on_paper = letters("".join(sheet.get_text_range() for sheet in sheets))
    assert [text for text in wanted if letters(text) not in on_paper] == []
    assert "SVG" not in on_paper
    for sheet in sheets:
        boxes = [sheet.get_rect(place) for place in range(sheet.count_rects())]
        assert boxes
        assert all(left > 35 and right < 561 for left, _, right, _ in boxes)  # A4's margins.


@pytest.mark.parametrize("kind", QUESTIONS)
@pytest.mark.parametrize(
    ("width", "unfold"),
    [
        (390, browsing.unfold),
        pytest.param(768, unfold_by_keyboard, marks=pytest.mark.slow),
        pytest.param(1280, check_paper, marks=pytest.mark.slow),
    ],
)
def test_each_kind_of_report_on_each_screen(browser, reports, kind, width, unfold):
    """Drawing takes most of the time, so keyboard and paper are tried on the same visits."""
    with opened(browser, reports[kind], width, SCREENS[width]) as page:
        check_first_screen(page, QUESTIONS[kind])
        unfold(page)
        check_layout_and_words(page)


def test_the_checks_see_what_is_wrong(browser, reports):
    with opened(browser, reports["network"], 390) as page:
        browsing.draw_all(page)
        page.evaluate("""() => {
            document.querySelector(".headline").append(" It is booked to the fallback.");
            document.querySelector(".chart text").setAttribute("transform", "translate(900, 0)");
            document.querySelectorAll(".chart svg")[1].style.minWidth = "720px";
        }""")
        faults = {fault.split(":")[0] for fault in browsing.faults_of_layout(page)}
        assert faults == {"scrolls sideways", "off the screen", "cut off"}
        assert [word for word, _ in unexplained(page)] == ["book", "fallback"]


def test_turning_a_tablet_draws_the_charts_again(browser, reports):
    with opened(browser, reports["network"], 1024) as page:
        browsing.draw_all(page)
        page.set_viewport_size({"width": 600, "height": 900})
        browsing.draw_all(page)
        assert browsing.faults_of_layout(page) == []


def test_the_keyboard_works_terms_tabs_and_choosers(browser, varied_report):
    with opened(browser, varied_report) as page:
        chooser = page.locator("select.chooser", has_text="derated")
        chooser.focus()
        page.keyboard.type("regions")
        chapter = page.locator("article[data-name='regions']")
        term = chapter.get_by_role("link", name="ldes").first
        term.focus()
        expect(page.locator("#tooltip")).to_contain_text("Long-duration energy storage")
        page.keyboard.press("Enter")
        expect(page.locator("#term-ldes")).to_be_in_viewport()
        chapter.get_by_role("button", name="Booked").first.press("Space")
        expect(chapter.locator("figure:visible").nth(1)).to_contain_text("as booked")


@pytest.mark.slow
def test_the_built_in_report_is_short_and_plain(browser, tmp_path):
    spawned("run", cwd=tmp_path)  # Dagster cannot share a process with the browser's event loop.
    for width in (390, 1280):
        with opened(browser, tmp_path / "cyclewise-out/report.html", width, SCREENS[width]) as page:
            check_first_screen(page, "What did storage change?")
            browsing.draw_all(page)
            assert browsing.faults_of_layout(page) == []
            assert unexplained(page) == []
            assert width < 1280 or page.locator("body").bounding_box()["height"] <= 6000
