// Draws each figure when it comes into view, to the width that it has.

const tooltip = document.getElementById("tooltip");
const PAPER = 880; // Printing shrinks this to the page, on which smaller text is still legible.
const TOLERANCE = 1.06; // A drawing that is so much too wide is shrunk, and not drawn again.
const texts = new Map();
const drawings = new Map();
const nearby = new Set();
let isPrinting = false;

function inflated(figure) {
  if (!texts.has(figure)) {
    const bytes = Uint8Array.from(atob(figure.querySelector("script").textContent), (letter) =>
      letter.charCodeAt(0),
    );
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    texts.set(figure, new Response(stream).text());
  }
  return texts.get(figure);
}

function restoreRows(spec) {
  (spec.layer ?? spec.concat ?? spec.vconcat ?? []).forEach(restoreRows);
  if (!spec.data?.columns) return;
  const columns = Object.entries(spec.data.columns);
  const rows = columns[0][1].map(() => ({}));
  for (const [name, values] of columns) values.forEach((value, row) => (rows[row][name] = value));
  spec.data = { values: rows };
}

function showTooltip(text, x, y) {
  tooltip.hidden = !text;
  if (!text) return;
  tooltip.textContent = text;
  const beside = (at, size, limit) => (at + size + 24 < limit ? at + 14 : Math.max(at - size - 14, 0));
  tooltip.style.left = `${beside(x, tooltip.offsetWidth, document.documentElement.clientWidth)}px`;
  tooltip.style.top = `${beside(y, tooltip.offsetHeight, innerHeight)}px`;
}

async function embed(figure, room, excess) {
  const { wide, narrow, choices } = JSON.parse(await inflated(figure));
  const spec = (room < PHONE && narrow) || wide;
  restoreRows(spec);
  fit(spec, room, excess, room < (figure.closest(".answer") ? 400 : PHONE));
  const picked = figure.querySelector("select")?.value;
  if (picked) spec.params.find((it) => it.name === "pick").value = Number(picked);
  const { view } = await vegaEmbed(figure.querySelector(".chart > *"), spec, {
    mode: "vega-lite",
    renderer: "svg",
    actions: false,
    defaultStyle: false,
    tooltip: (handler, event, item, text) => showTooltip(text, event?.clientX, event?.clientY),
  });
  if (choices.length) fillPicker(figure, view, choices);
  return view;
}

async function draw(figure, room, before) {
  (await before)?.finalize();
  let view = await embed(figure, room, 0);
  const width = Number(figure.querySelector("svg").getAttribute("width"));
  if (width > room * TOLERANCE) {
    view.finalize();
    view = await embed(figure, room, width - room);
  }
  view.addEventListener("click", (event, item) => {
    if (item?.datum?.scenario >= 0 && item.datum.pick >= 0) showCycle(item.datum);
  });
  figure.classList.add("drawn");
  figure.dataset.room = room;
  return view;
}

function viewOf(figure) {
  const before = drawings.get(figure);
  const onPaper = figure.closest(".answer") ? PAPER / 2 : PAPER;
  const room = isPrinting ? onPaper : figure.querySelector(".chart").clientWidth || before?.room;
  if (before?.room !== room) drawings.set(figure, { room, view: draw(figure, room, before?.view) });
  return drawings.get(figure).view;
}

function fillPicker(figure, view, choices) {
  const select = figure.querySelector("select");
  if (!select.length) choices.forEach((label, pick) => select.add(new Option(label, pick)));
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

async function save(figure, format) {
  const view = await viewOf(figure);
  const name = [figure.closest("article")?.dataset.name, figure.dataset.name].filter(Boolean);
  if (figure.closest("[data-basis=booked]")) name.push("booked");
  const href = await view.toImageURL(format, format === "png" ? 2 : 1);
  const download = `${name.join("-")}.${format}`;
  Object.assign(document.createElement("a"), { href, download }).click();
}

const watcher = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting) nearby.add(target);
      else nearby.delete(target);
    }
    drawNearby();
  },
  { rootMargin: "700px" },
);

function drawNearby() {
  [...nearby].filter(isShown).forEach(viewOf);
}
