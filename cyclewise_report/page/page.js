// The page's choosers, folds, tables, terms and printing.

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
// What was chosen, whether or not it is folded away.
const chosen = (selector) => all(selector).filter((it) => !it.closest("[hidden]"));
const isShown = (element) => !element.closest("[hidden], details:not([open])");

// A table that is too wide shows each row as a block, with the column's name above each cell.
function fitTables() {
  for (const table of all("table").filter(isShown)) {
    table.classList.remove("stacked");
    if (table.offsetWidth <= table.parentElement.clientWidth) continue;
    table.classList.add("stacked");
    const names = all("th", table).map((cell) => cell.textContent);
    for (const cell of all("td", table)) cell.dataset.name = names[cell.cellIndex] ?? "";
  }
}

function refresh() {
  fitTables();
  drawNearby();
  // Printing does not wait for inflating, so that is done beforehand.
  chosen("figure").forEach(inflated);
}

// Every switch on the page turns together, while the one that was pressed stays where it is.
function showBasis(button) {
  const pressed = button.closest(".switch");
  const basis = button.dataset.show;
  const top = pressed.getBoundingClientRect().top;
  for (const part of all("[data-basis]")) part.hidden = part.dataset.basis !== basis;
  for (const each of all("[data-show]")) each.setAttribute("aria-pressed", each.dataset.show === basis);
  refresh();
  scrollBy(0, pressed.getBoundingClientRect().top - top);
}

// The same folds are open in the new chapter as in the old.
function showChapter(chapter) {
  const part = chapter.closest("section");
  const titleOf = (fold) => fold.querySelector("h3").textContent;
  const folds = all("article:not([hidden]) details", part);
  const wasOpen = new Map(folds.map((fold) => [titleOf(fold), fold.open]));
  for (const fold of all("details", chapter)) fold.open = wasOpen.get(titleOf(fold)) ?? fold.open;
  const chapters = all("article", part);
  for (const each of chapters) each.hidden = each !== chapter;
  for (const chooser of all(".chooser", part)) chooser.selectedIndex = chapters.indexOf(chapter);
  refresh();
}

// Stays at the same figure, so that switching to and fro compares two chapters.
function switchChapter(part, place) {
  const old = part.querySelector("article:not([hidden])");
  const chapter = all("article", part)[place];
  const current = all("figure", old)
    .filter(isShown)
    .find((figure) => figure.getBoundingClientRect().bottom > innerHeight / 3);
  const top = current?.getBoundingClientRect().top;
  const isScrolledIn = old.getBoundingClientRect().top < 0;
  showChapter(chapter);
  if (!isScrolledIn) return;
  const twin = all("figure", chapter).find(
    (each) => isShown(each) && each.dataset.name === current?.dataset.name,
  );
  if (!twin) return chapter.scrollIntoView();
  const align = () => scrollBy(0, twin.getBoundingClientRect().top - top);
  align();
  viewOf(twin).then(align);
}

async function showCycle({ scenario, pick }) {
  const chapter = document.querySelector(`article[data-scenario="${scenario}"]`);
  const figure = chapter.querySelector('figure[data-name="cycle"]');
  showChapter(chapter);
  figure.closest("details").open = true;
  // The figures above are drawn first, or they would push this one away after the scroll.
  const figures = all("figure", chapter).filter(isShown);
  await Promise.all(figures.slice(0, figures.indexOf(figure) + 1).map(viewOf));
  const select = figure.querySelector("select");
  select.value = pick;
  select.onchange();
  tooltip.hidden = true;
  figure.scrollIntoView();
}

function explain(link) {
  const entry = document.getElementById(link.hash.slice(1));
  const { left, bottom } = link.getBoundingClientRect();
  showTooltip([...entry.children].map((it) => it.textContent).join("\n"), left, bottom - 8);
}

for (const figure of all("figure")) {
  watcher.observe(figure);
  for (const button of all("[data-format]", figure)) {
    button.onclick = () => save(figure, button.dataset.format);
  }
}
for (const button of all("[data-show]")) button.onclick = () => showBasis(button);
for (const chooser of all(".chooser")) {
  chooser.onchange = () => switchChapter(chooser.closest("section"), chooser.selectedIndex);
}
for (const link of all("a[data-chapter]")) {
  link.onclick = (event) => {
    const part = link.closest("section");
    const chapter = all("article", part)[link.dataset.chapter];
    event.preventDefault();
    showChapter(chapter);
    part.querySelector(".chooser").focus();
    chapter.scrollIntoView();
  };
}
for (const link of all("a.term")) {
  link.onmouseenter = () => explain(link);
  // Focus may scroll the page, which hides the tooltip.
  link.onfocus = () => requestAnimationFrame(() => link.matches(":focus") && explain(link));
  link.onmouseleave = link.onblur = () => (tooltip.hidden = true);
}
for (const fold of all("details")) fold.ontoggle = refresh;
addEventListener("keydown", (event) => event.key === "Escape" && (tooltip.hidden = true));
addEventListener("scroll", () => (tooltip.hidden = true), { passive: true });

let resizing;
addEventListener("resize", () => {
  fitTables();
  clearTimeout(resizing);
  resizing = setTimeout(drawNearby, 150);
});

let unfolded = [];
addEventListener("beforeprint", () => {
  isPrinting = true;
  unfolded = chosen("details:not([open])");
  for (const fold of unfolded) fold.open = true;
  chosen("figure").forEach(viewOf);
});
addEventListener("afterprint", () => {
  isPrinting = false;
  for (const fold of unfolded) fold.open = false;
  refresh();
});

refresh();
