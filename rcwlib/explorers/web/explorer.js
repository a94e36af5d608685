// An explorer: controls, charts and a summary, kept in step with the programs' results.
// The bundle defines PALETTE, and `makeView` or `layOut` for an explorer that has a view.
import { drawChart, legendEntry } from "./chart.js";
import { makeComputation } from "./computation.js";
import { assign, makeControl, readSettings } from "./controls.js";
import { addStyles, button, html } from "./dom.js";
import { engine } from "./engine.js";
import STYLES from "./explorer.css" with { type: "text" };
import { fillIn } from "./format.js";
import { fit, fullScreenButton } from "./layout.js";
import { makePlayer } from "./player.js";

const BLOCKED = "This figure cannot move here, because the browser or the site blocks WebAssembly or workers.";

/**
 * @typedef {object} View An explorer's own part, from web/views.
 * @property {HTMLElement} element Goes between the controls and the charts.
 * @property {() => import("./computation.js").Settings} [arrays] What the class's `_array_types`
 *   names. An array that changes must be a new object, with a call of `changed`.
 * @property {(data: import("./computation.js").Data) => void} [draw] Called with each new result.
 * @property {() => void} [stop]
 *
 * @typedef {object} Context
 * @property {import("./controls.js").Model} model
 * @property {HTMLElement} el
 * @property {HTMLElement[]} [buttons] More for the footer.
 * @property {HTMLElement[]} [notices] They go above the controls, until Reset.
 */

/**
 * @param {any} spec
 * @param {HTMLElement[]} frames
 * @returns {HTMLElement[]} The frames with their titles, and the legend.
 */
function panelsAndLegend(spec, frames) {
  const labelled = spec.panels.flatMap((panel) => panel.series).filter((series) => series.label);
  return [
    html("div", { class: "rcw-panels" }, ...spec.panels.map((panel, i) =>
      html("div", { class: panel.wide ? "rcw-wide" : "" },
        ...(panel.title ? [html("div", { class: "rcw-heading" }, panel.title)] : []), frames[i]))),
    html("ul", { class: "rcw-legend" }, ...new Map(labelled.map((s) => [s.label, legendEntry(s)])).values()),
  ];
}

/**
 * @param {Context} context
 * @returns {() => void} Stops the explorer.
 */
function goLive({ model, el, buttons = [], notices = [] }) {
  const spec = model.get("_spec");
  const controls = spec.controls.map((control) => makeControl(control, model));
  const player = spec.played ? makePlayer(spec.controls.find(({ name }) => name === spec.played), model) : null;
  const frames = spec.panels.map(() => html("div", { class: "rcw-plot" }));
  const summary = html("p", { class: "rcw-summary", role: "status" });
  const still = html("div", { class: "rcw-still" }, ...el.childNodes); // printed if nothing is drawn yet
  const read = () => ({ ...readSettings(spec.controls, model), ...view?.arrays?.() });
  let data = null;

  const computation = makeComputation(spec, read, {
    result(rows, settings) {
      data = rows;
      const values = new Map([...Object.entries(settings), ...[...data].map(([name, own]) => [name, own.at(-1)[0]])]);
      const text = spec.sentences.map((sentence) => fillIn(sentence, values)).filter(Boolean).join(" ");
      if (summary.textContent !== text) summary.textContent = text;
      still.remove();
      view?.draw?.(data);
      draw();
    },
    failure(error) {
      data = null;
      for (const frame of frames) frame.replaceChildren();
      summary.textContent = `This figure could not be computed (${error.message}).`;
      console.error(error);
    },
    progress({ stale, busy }) {
      el.setAttribute("aria-busy", String(busy));
      el.classList.toggle("rcw-stale", stale);
    },
  });
  /** @type {?View} */
  const view = spec.view ? makeView({ model, changed }) : null;

  function draw() {
    const zoom = fit(el, frames, spec);
    if (!data) return;
    const sizes = frames.map((frame) => [Math.max(frame.clientWidth / zoom, 200), Math.max(frame.clientHeight / zoom, 70)]);
    spec.panels.forEach((panel, i) => frames[i].replaceChildren(drawChart(panel, data, ...sizes[i])));
  }

  function changed() {
    for (const control of controls) control.show();
    computation.restart();
  }

  function reset() {
    player?.pause();
    assign(model, spec.initial);
    for (const control of controls) control.show();
    for (const notice of notices) notice.remove();
    el.dispatchEvent(new Event("reset"));
  }

  const newSample = button("New sample", () => assign(model, { seed: (model.get("seed") + 1) % spec.seeds }));
  el.classList.add("rcw-live");
  el.setAttribute("role", "group");
  el.setAttribute("aria-label", spec.title);
  el.append(
    ...notices,
    html("div", { class: "rcw-controls" }, ...controls.map(({ element }) => element), ...(player ? [player.element] : [])),
    ...(view ? [view.element] : []),
    ...panelsAndLegend(spec, frames),
    html("div", { class: "rcw-footer" }, summary, html("div", { class: "rcw-buttons" },
      ...(spec.seeds ? [newSample] : []), button("Reset", reset), ...buttons, fullScreenButton(el))),
    still);
  if (player) el.querySelector(`[name=${spec.played}]`).addEventListener("input", player.pause);

  const events = Object.keys(spec.initial).map((name) => `change:${name}`);
  for (const event of events) model.on(event, changed);
  const inView = new IntersectionObserver((entries) => {
    const { isIntersecting } = entries.at(-1);
    computation.allow(isIntersecting);
    if (!isIntersecting) player?.pause();
  }, { rootMargin: "100px" });
  const resized = new ResizeObserver(() => requestAnimationFrame(draw));
  inView.observe(el);
  for (const element of [el, ...frames]) resized.observe(element);
  changed();
  draw();

  return () => {
    computation.allow(false);
    player?.pause();
    view?.stop?.();
    inView.disconnect();
    resized.disconnect();
    for (const event of events) model.off(event, changed);
  };
}

/**
 * JupyterLab and reveal.js act on keys that bubble up to the document: an arrow would select
 * another cell, or turn the slide. So a key that the focused control uses goes no further.
 * @param {KeyboardEvent} event
 */
function keepControlsKeys(event) {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || key === "Escape") return;
  if (key === "Enter" && event.shiftKey) return; // which runs the cell
  const usesAnyKey = target.matches("input, select, [role=group][tabindex]");
  if (usesAnyKey || key === "Enter" || key === " ") event.stopPropagation();
}

/**
 * The still picture stays until a worker has compiled the programs, and for good if none can.
 * @param {Context} context
 * @returns {() => void} Stops the explorer.
 */
export function render(context) {
  const { el } = context;
  let [stopped, stop] = [false, () => {}];
  addStyles(PALETTE + STYLES);
  el.classList.add("rcw-explorer");
  el.addEventListener("keydown", keepControlsKeys);
  if (context.model.get("_spec").own_layout) return layOut(context);
  el.setAttribute("aria-busy", "true");
  engine().analysis.ready().then(() => {
    if (!stopped) stop = goLive(context);
  }, () => {
    el.setAttribute("aria-busy", "false");
    el.append(html("p", { class: "rcw-notice rcw-blocked" }, BLOCKED));
  });
  return () => {
    stopped = true;
    stop();
  };
}
