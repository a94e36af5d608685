// A check's picture or a reader's plot, drawn as the explorers draw. It is loaded with the first.
// The build defines PALETTE, the style sheet of the book's colours.
import { drawChart, legendEntry, MARKERS } from "../../rcwlib/explorers/web/chart.js";
import { addStyles, html } from "../../rcwlib/explorers/web/dom.js";
import STYLES from "../../rcwlib/explorers/web/explorer.css" with { type: "text" };

// Markers that no explorer uses. An error bar has none.
Object.assign(MARKERS, { v: "m0 4.5l4.5 -8h-9z", ".": "m-1 0a1 1 0 1 0 2 0a1 1 0 1 0 -2 0", "": "" });

/**
 * @typedef {object} Picture
 * @property {import("../../rcwlib/explorers/web/chart.js").Panel} panel
 * @property {Record<string, (?number)[][]>} rows For each series. Null was NaN or infinite in Python.
 * @property {string} [caption]
 * @property {Record<string, string>} [colors] Beyond the palette, by the names that the series use.
 */

/**
 * @param {HTMLElement} parent
 * @param {Picture} picture
 */
export default function showPicture(parent, { panel, rows, caption, colors = {} }) {
  addStyles(PALETTE);
  addStyles(STYLES);
  const data = new Map();
  for (const [name, table] of Object.entries(rows)) {
    const drawable = table.filter(([x, y]) => x !== null && y !== null).map(([x, y, extra]) => [x, y, extra ?? 0]);
    if (drawable.length) data.set(name, drawable);
  }
  const frame = html("div", { class: "rcw-plot", style: `--rcw-height: ${panel.height}px` });
  const legend = html("ul", { class: "rcw-legend" }, ...panel.series.filter(({ name, label }) => label && data.has(name)).map(legendEntry));
  const heading = panel.title ? [html("div", { class: "rcw-heading" }, panel.title)] : [];
  const picture = html("div", { class: "rcw-picture rcw-live" }, ...heading, frame, legend);
  if (caption) picture.append(html("p", {}, caption));
  for (const [name, color] of Object.entries(colors)) picture.style.setProperty(`--rcw-${name}`, color);
  parent.append(picture);

  function draw() {
    if (frame.clientWidth) frame.replaceChildren(drawChart(panel, data, frame.clientWidth, panel.height));
  }
  draw();
  new ResizeObserver(draw).observe(frame);
}
