// Draws each figure when it comes into view, and wires up the choosers.

const tooltip = document.getElementById("tooltip");
const views = new Map();

async function unpack(figure) {
  const bytes = Uint8Array.from(atob(figure.querySelector("script").textContent), (letter) =>
    letter.charCodeAt(0),
  );
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const content = await new Response(inflated).json();
  restoreRows(content.spec);
  return content;
}

function restoreRows(spec) {
  (spec.layer ?? spec.concat ?? spec.vconcat ?? []).forEach(restoreRows);
  if (!spec.data?.columns) return;
  const columns = Object.entries(spec.data.columns);
  const rows = columns[0][1].map(() => ({}));
  for (const [name, values] of columns) values.forEach((value, row) => (rows[row][name] = value));
  spec.data = { values: rows };
}

function showTooltip(handler, event, item, text) {
  tooltip.hidden = !text;
  if (!text) return;
  tooltip.textContent = text;
  const beside = (at, size, limit) => (at + size + 24 < limit ? at + 14 : Math.max(at - size - 14, 0));
  tooltip.style.left = `${beside(event.clientX, tooltip.offsetWidth, innerWidth)}px`;
  tooltip.style.top = `${beside(event.clientY, tooltip.offsetHeight, innerHeight)}px`;
}

async function draw(figure) {
  const { spec, choices } = await unpack(figure);
  const { view } = await vegaEmbed(figure.querySelector(".chart"), spec, {
    mode: "vega-lite",
    renderer: "svg",
    actions: false,
    defaultStyle: false,
    tooltip: showTooltip,
  });
  view.addEventListener("click", (event, item) => {
    if (item?.datum?.scenario >= 0 && item.datum.pick >= 0) showCycle(item.datum);
  });
  if (choices.length) fillPicker(figure, view, choices);
  figure.classList.add("drawn");
  return view;
}

function viewOf(figure) {
  if (!views.has(figure)) views.set(figure, draw(figure));
  return views.get(figure);
}

function shownFigures(within) {
  return [...within.querySelectorAll("figure")].filter((figure) => figure.offsetParent);
}

// Every switch on the page turns together, while the one that was pressed stays where it is.
function showBasis(button) {
  const pressed = button.closest(".switch");
  const basis = button.dataset.show;
  const top = pressed.getBoundingClientRect().top;
  for (const part of document.querySelectorAll("[data-basis]")) {
    part.hidden = part.dataset.basis !== basis;
  }
  for (const each of document.querySelectorAll("[data-show]")) {
    each.setAttribute("aria-pressed", each.dataset.show === basis);
  }
  scrollBy(0, pressed.getBoundingClientRect().top - top);
}

function fillPicker(figure, view, choices) {
  const select = figure.querySelector("select");
  choices.forEach((label, pick) => select.add(new Option(label, pick)));
  select.value = view.signal("pick");
  select.onchange = () => view.signal("pick", Number(select.value)).runAsync();
  for (const button of figure.querySelectorAll("[data-step]")) {
    button.onclick = () => {
      const next = select.selectedIndex + Number(button.dataset.step);
      select.selectedIndex = (next + choices.length) % choices.length;
      select.onchange();
    };
  }
}

async function showCycle({ scenario, pick }) {
  const figure = showChapter("scenario", scenario).querySelector('figure[data-name="cycle"]');
  // The maps above are drawn first, or they would push the figure away after the scroll.
  const figures = shownFigures(figure.closest("article"));
  await Promise.all(figures.slice(0, figures.indexOf(figure) + 1).map(viewOf));
  const select = figure.querySelector("select");
  select.value = pick;
  select.onchange();
  tooltip.hidden = true;
  figure.scrollIntoView();
}

function showChapter(kind, place) {
  const part = document.getElementById(`${kind}s`);
  const chapters = part.querySelectorAll("article");
  chapters.forEach((chapter, each) => (chapter.hidden = each !== place));
  part.querySelector(".chooser").value = place;
  const links = [...chapters[place].querySelectorAll("h3")].map((heading) =>
    Object.assign(document.createElement("a"), {
      href: `#${heading.id}`,
      textContent: heading.textContent,
    }),
  );
  part.querySelector("nav").replaceChildren(...links);
  return chapters[place];
}

// Stays at the same figure, so that switching to and fro compares two chapters.
function switchChapter(kind, place) {
  const part = document.getElementById(`${kind}s`);
  const current = shownFigures(part).find(
    (figure) => figure.getBoundingClientRect().bottom > innerHeight / 3,
  );
  const top = current?.getBoundingClientRect().top;
  const isScrolledIn = part.getBoundingClientRect().top < 0;
  const chapter = showChapter(kind, place);
  if (!isScrolledIn) return;
  const twin = shownFigures(chapter).find((each) => each.dataset.name === current?.dataset.name);
  if (!twin) return part.scrollIntoView();
  const align = () => scrollBy(0, twin.getBoundingClientRect().top - top);
  align();
  viewOf(twin).then(align);
}

async function save(figure, format) {
  const view = await viewOf(figure);
  const name = [figure.closest("article")?.dataset.name, figure.dataset.name].filter(Boolean);
  if (figure.closest("[data-basis=booked]")) name.push("booked");
  const href = await view.toImageURL(format, format === "png" ? 2 : 1);
  const download = `${name.join("-")}.${format}`;
  Object.assign(document.createElement("a"), { href, download }).click();
}

const watcher = new IntersectionObserver(
  (entries) => entries.forEach((entry) => entry.isIntersecting && viewOf(entry.target)),
  { rootMargin: "700px" },
);
for (const figure of document.querySelectorAll("figure")) {
  watcher.observe(figure);
  for (const button of figure.querySelectorAll("[data-format]")) {
    button.onclick = () => save(figure, button.dataset.format);
  }
}
for (const button of document.querySelectorAll("[data-show]")) {
  button.onclick = () => showBasis(button);
}
for (const chooser of document.querySelectorAll(".chooser")) {
  chooser.onchange = () => switchChapter(chooser.id, Number(chooser.value));
  showChapter(chooser.id, 0);
}
for (const link of document.querySelectorAll("a[data-chapter]")) {
  link.onclick = () => {
    showChapter(link.dataset.kind, Number(link.dataset.chapter));
  };
}
// Figures that nobody has scrolled to would print blank, so they are drawn one by one.
function drawAhead() {
  const waiting = shownFigures(document).find((figure) => !views.has(figure));
  const again = () => setTimeout(drawAhead, waiting ? 300 : 2000);
  waiting ? viewOf(waiting).then(again) : again();
}
setTimeout(drawAhead, 2000);
addEventListener("scroll", () => (tooltip.hidden = true), { passive: true });
