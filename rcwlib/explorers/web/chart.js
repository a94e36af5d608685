// One SVG chart with its legend.
import { makeScale } from "./axes.js";
import { html, svg } from "./dom.js";

/**
 * @typedef {import("./axes.js").Axis} Axis
 * @typedef {{name: string, label: string, shape: string, color: string, dash: string, marker: string}} Series
 * @typedef {{x: Axis, y: Axis, series: Series[], title: string, height: number, wide: boolean, note: ?{name: string, text: string}}} Panel
 * @typedef {import("./programs.js").Row} Row
 * @typedef {(value: number) => number} Place
 */

const DASHES = { "-": "none", "--": "7 4", ":": "2 4", "-.": "8 3 2 3" };
export const MARKERS = {
  ".": "m-.6 0a.6 .6 0 1 0 1.2 0a.6 .6 0 1 0 -1.2 0",
  o: "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0 -8 0",
  s: "m-3.5 -3.5h7v7h-7z",
  x: "m-3.5 -3.5l7 7m0 -7l-7 7",
  "+": "m-5 0h10m-5 -5v10",
  "^": "m0 -4.5l4.5 8h-9z",
  D: "m0 -7l7 7l-7 7l-7 -7z",
};

/** @type {Record<string, (rows: Row[], x: Place, y: Place, series: Series, bottom: number) => string>} */
const OUTLINES = {
  line: (rows, x, y) => "M" + rows.map(([a, b]) => `${x(a)} ${y(b)}`).join("L"),
  points: (rows, x, y, { marker }) =>
    rows.map(([a, b, margin]) => `M${x(a)} ${y(b - margin)}V${y(b + margin)}M${x(a)} ${y(b)}${MARKERS[marker]}`).join(""),
  bars: (rows, x, y) =>
    rows.map(([a, b, end]) => `M${x(a)} ${y(b - 0.33)}H${x(end)}V${y(b + 0.33)}H${x(a)}z`).join(""),
  band: (rows, x, y) =>
    OUTLINES.line([...rows, ...rows.map(([a, , other]) => [a, other]).reverse()], x, y) + "z",
  rule: (rows, x, _y, _series, bottom) => rows.map(([a]) => `M${x(a)} 0V${bottom}`).join(""),
};

/**
 * @param {Series} series
 * @param {string} outline
 * @returns {SVGElement}
 */
function paint(series, outline) {
  return svg("path", {
    class: `rcw-${series.shape}`,
    d: outline,
    style: `color: var(--rcw-${series.color})`,
    "stroke-dasharray": DASHES[series.shape === "rule" ? ":" : series.dash],
  });
}

/**
 * @param {Series} series
 * @returns {HTMLElement}
 */
export function legendEntry(series) {
  const samples = { line: "M1 8H25", points: `M13 8${MARKERS[series.marker]}`, rule: "M13 0V16" };
  const sample = paint(series, samples[series.shape] ?? "M3 3H23V13H3z");
  return html("li", {}, svg("svg", { viewBox: "0 0 26 16", "aria-hidden": "true" }, sample), series.label);
}

/**
 * @param {string} label
 * @param {number} middle Where it belongs. On a low chart it moves down, and then shrinks, to fit.
 * @param {number} height
 * @returns {SVGElement}
 */
function uprightTitle(label, middle, height) {
  const length = 7.2 * label.length; // in a wide typeface
  const scale = Math.min(1, height / length);
  const transform = `translate(12 ${Math.max(middle, length * scale / 2)}) rotate(-90) scale(${scale})`;
  return svg("text", { class: "rcw-title", transform }, label);
}

/**
 * @param {Panel} panel
 * @param {Map<string, Row[]>} data
 * @param {number} width
 * @param {number} height
 * @returns {SVGElement}
 */
export function drawChart(panel, data, width, height) {
  const shown = panel.series.filter((series) => data.has(series.name));
  const valuesOf = (/** @type {(row: Row, shape: string) => number[]} */ ends) =>
    shown.flatMap(({ name, shape }) => data.get(name).flatMap((row) => ends(row, shape)));
  const across = valuesOf(([a, , end], shape) => (shape === "bars" ? [a, end] : [a]));
  const upward = valuesOf(([, b, extra], shape) => ({ band: [b, extra], points: [b, b + extra] })[shape] ?? [b]);

  const names = Math.max(0, ...panel.y.names.map((name) => name.length));
  const left = (panel.y.label ? 20 : 2) + (names ? 12 + 6.8 * names : 47);
  const [right, top, bottom] = [width - 16, 8, height - 38];
  const x = makeScale(panel.x, across, left, right, 52);
  const y = makeScale(panel.y, upward, bottom, top, 32);

  const grid = [
    ...x.ticks.map(([value]) => `M${x.place(value)} ${top}V${bottom}`),
    ...(names ? [] : y.ticks.map(([value]) => `M${left} ${y.place(value)}H${right}`)),
  ];
  const layer = (/** @type {string[]} */ shapes, /** @type {number} */ margin) => {
    const box = [left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin];
    return svg("svg", { x: box[0], y: box[1], width: box[2], height: box[3], viewBox: box.join(" ") },
      ...shown.filter(({ shape }) => shapes.includes(shape)).map((series) =>
        paint(series, OUTLINES[series.shape](data.get(series.name), x.place, y.place, series, bottom))));
  };
  // The margins keep lines and markers whole where they lie on the frame.
  const marks = [layer(["band", "bars", "rule"], 0), layer(["line"], 1), layer(["points"], 8)];
  if (data.has(panel.note?.name)) {
    marks.push(svg("text", { class: "rcw-title", x: (left + right) / 2, y: top + (bottom - top) / 4 }, panel.note.text));
  }
  const label = `${panel.title || panel.y.label} against ${panel.x.label}`;
  return svg("svg", { class: "rcw-chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
    svg("path", { class: "rcw-grid", d: grid.join("") }),
    svg("path", { class: "rcw-frame", d: `M${left} ${top}V${bottom}H${right}` }),
    ...x.ticks.map(([value, text]) => svg("text", { x: x.place(value), y: bottom + 16 }, text)),
    ...y.ticks.map(([value, text]) => svg("text", { class: "rcw-end", x: left - 6, y: y.place(value) + 4 }, text)),
    svg("text", { class: "rcw-title", x: (left + right) / 2, y: bottom + 34 }, panel.x.label),
    uprightTitle(panel.y.label, (top + bottom) / 2, height),
    ...marks);
}
