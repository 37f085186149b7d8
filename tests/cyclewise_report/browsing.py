"""Opens reports in a real browser, and measures what a reader would see there."""

from contextlib import contextmanager

from playwright.sync_api import expect

expect.set_options(timeout=60_000)

_SCROLL_THROUGH = """async () => {
  const deadline = Date.now() + 180_000;
  for (const figure of document.querySelectorAll("figure")) {
    const room = figure.querySelector(".chart");
    while (figure.checkVisibility() && figure.dataset.room != room.clientWidth) {
      if (Date.now() > deadline) throw new Error(`${figure.dataset.name} is not drawn`);
      figure.scrollIntoView();
      await new Promise((resolve) => setTimeout(resolve, 30));
    }
  }
}"""

_FAULTS_OF_LAYOUT = """() => {
  const faults = [];
  const shown = (selector) =>
    [...document.querySelectorAll(selector)].filter((each) => each.checkVisibility());
  const place = (it) => it.closest("figure")?.dataset.name ?? it.textContent.trim().slice(0, 40);
  const width = document.documentElement.clientWidth;
  for (const box of [document.documentElement, ...shown("main :is(div, figure, p, summary, dl)")]) {
    if (box.scrollWidth > box.clientWidth + 1) faults.push(`scrolls sideways: ${place(box)}`);
  }
  for (const svg of shown(".chart svg")) {
    const frame = svg.getBoundingClientRect();
    if (frame.left < 0 || frame.right > width) faults.push(`off the screen: ${place(svg)}`);
    const scale = frame.width / svg.viewBox.baseVal.width;
    for (const part of svg.querySelectorAll("text, .role-mark")) {
      const box = part.getBoundingClientRect();
      if (!box.width || part.getAttribute("opacity") === "0") continue;
      const outside = Math.max(
        frame.left - box.left, box.right - frame.right,
        frame.top - box.top, box.bottom - frame.bottom,
      );
      const text = part.textContent, size = scale * parseFloat(part.getAttribute("font-size"));
      if (outside > 1) faults.push(`cut off: ${place(svg)}: ${text}`);
      if (text.endsWith("…")) faults.push(`cut short: ${place(svg)}: ${text}`);
      if (size < 9) faults.push(`tiny text: ${place(svg)}`);
    }
  }
  return [...new Set(faults)];
}"""

# Each piece of visible text in order: its card, its words, and what a link around it explains.
_TEXTS = """() => {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const cards = [...document.querySelectorAll(".card")], found = [];
  while (walker.nextNode()) {
    const parent = walker.currentNode.parentElement;
    if (parent.closest("#terms, option") || !parent.checkVisibility()) continue;
    const link = parent.closest("a[href^='#term-']");
    const entry = link && document.getElementById(link.hash.slice(1));
    const meaning = link ? `${link.textContent} ${entry.firstChild.textContent}` : "";
    found.push([cards.indexOf(parent.closest(".card")), walker.currentNode.data, meaning]);
  }
  return found;
}"""


@contextmanager
def opened(browser, report, width=1280, height=900):
    """The test fails if the page complains, or asks for anything but itself."""
    page = browser.new_page(viewport={"width": width, "height": height})
    complaints, address = [], report.as_uri()
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: request.url == address or complaints.append(request.url))
    try:
        page.goto(address)
        yield page
    finally:
        page.close()
    assert complaints == [], complaints


def unfold(page):
    page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")


def draw_all(page):
    """Scrolls to every figure that is not folded away, and waits until it fits its box."""
    page.evaluate(_SCROLL_THROUGH)


def faults_of_layout(page):
    return page.evaluate(_FAULTS_OF_LAYOUT)


def texts(page):
    return page.evaluate(_TEXTS)
