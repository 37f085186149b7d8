// Fits a Vega-Lite spec, laid out for a wide screen, into less room. Its text keeps its size.

const AXIS = 62; // What a panel's axis and padding take, as a first guess.
const NARROWEST_BESIDE = 230; // Panels that would be narrower go one below the other.
const NARROWEST = 90;
const LETTER = 6.2;
const PHONE = 480;

// `excess` is by how much the drawing was too wide without it.
function fit(spec, room, excess, isPhone = room < PHONE) {
  if (spec.vconcat) return spec.vconcat.forEach((part) => fit(part, room, excess, isPhone));
  if (!spec.concat) return fitPanel(spec, room, excess, room, isPhone);
  const asDesigned = Math.min(spec.columns, spec.concat.length);
  const least = Math.max(
    ...spec.concat.map((it) => (isInPixels(it) ? it.width : Math.min(it.width, NARROWEST_BESIDE) + AXIS)),
  );
  const fitting = isPhone ? 1 : Math.floor(room / least);
  spec.columns = Math.max(Math.min(asDesigned, fitting), 1);
  const isRestacked = spec.columns < asDesigned;
  const row = spec.concat.slice(0, spec.columns).reduce((sum, it) => sum + it.width + AXIS, 0);
  for (const panel of spec.concat) {
    if (isRestacked) nameRows(panel);
    const share = spec.columns > 1 ? (room * (panel.width + AXIS)) / row : room;
    fitPanel(panel, share, excess / spec.columns, room, isPhone);
  }
}

const layersOf = (panel) => panel.layer ?? [panel];

function isInPixels(panel) {
  return layersOf(panel).some((layer) => layer.encoding?.x?.scale === null);
}

// A panel that no longer stands beside the first needs the names of its rows too.
function nameRows(panel) {
  for (const layer of layersOf(panel)) {
    if (layer.encoding?.y?.axis?.labels === false) layer.encoding.y.axis.labels = true;
    if (layer.transform?.[0].filter === "false") delete layer.transform;
  }
}

function fitPanel(panel, share, excess, room, isPhone) {
  const designed = panel.width;
  if (!isInPixels(panel)) {
    panel.width = Math.max(Math.min(designed, share - AXIS) - excess, Math.min(designed, NARROWEST));
  }
  const reach = isInPixels(panel) ? panel.width : panel.width + 30;
  if (panel.title?.text) panel.title.text = wrapped(panel.title.text, reach / 7);
  if (panel.title?.subtitle) panel.title.subtitle = wrapped(panel.title.subtitle, reach / 5.6);
  const hasNames = layersOf(panel).some((layer) => layer.encoding?.y?.type === "nominal");
  for (const layer of layersOf(panel)) {
    const { x, y, text, ...looks } = layer.encoding ?? {};
    if (x?.axis && panel.width < designed) fitAcross(x, panel.width);
    if (y?.axis && y.type === "nominal" && isPhone) fitNames(y, panel.height);
    if (layer.mark.limit && text) wrapText(layer, text.field, panel.width);
    for (const look of Object.values(looks)) {
      if (look.legend) fitLegend(look, room - (hasNames ? 2.3 * AXIS : AXIS));
    }
  }
}

function fitAcross({ axis, type, scale }, width) {
  if (axis.title) axis.title = wrapped(axis.title, (width + 30) / 5.8);
  if (axis.tickCount && !axis.values) axis.tickCount = Math.min(axis.tickCount, Math.ceil(width / 65));
  if (type !== "nominal") axis.labelOverlap ??= "greedy";
  else if (axis.labelAngle === 0) axis.labelExpr = labelInLines(width / scale.domain.length / LETTER);
}

function fitNames({ axis, scale }, height) {
  axis.labelLimit = 130;
  if (!(height / scale.domain?.length >= 24)) return;
  axis.labelExpr = labelInLines(20);
  axis.labelOffset = { expr: `-6 * (length(${axis.labelExpr}) - 1)` };
}

function labelInLines(letters) {
  const line = `regexp('(.{1,${Math.max(Math.floor(letters), 1)}}|\\\\S+)(\\\\s+|$)', 'g')`;
  return `split(trim(replace(datum.label, ${line}, '$1\\n')), '\\n')`;
}

function fitLegend({ legend, scale, type }, room) {
  if (type !== "nominal") {
    legend.gradientLength = Math.min(legend.gradientLength ?? 220, room);
    if (legend.title) legend.title = wrapped(legend.title, room / 5.4);
    return;
  }
  const widths = (scale?.domain ?? []).map((name) => Math.min(`${name}`.length * 7, 170) + 36);
  const needed = (columns) =>
    Array.from({ length: columns }, (_, column) =>
      Math.max(...widths.filter((_, place) => place % columns === column)),
    ).reduce((sum, width) => sum + width, -16);
  legend.columns = Math.max(Math.min(legend.columns ?? widths.length, widths.length), 1);
  while (legend.columns > 1 && needed(legend.columns) > room) legend.columns -= 1;
}

function wrapText(layer, field, width) {
  const letters = width / (layer.mark.fontSize * (layer.mark.fontWeight ? 0.55 : 0.5));
  for (const row of layer.data.values) row[field] = wrapped(row[field], letters).join("\n");
  layer.mark.lineBreak = "\n";
  delete layer.mark.limit;
}

function wrapped(text, letters) {
  const lines = [];
  for (const word of [text].flat().join(" ").split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && longer.length <= letters) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
