// The page for a reader's own log. It passes the settings to Python, and draws the report.
import { assign } from "../controls.js";
import { addStyles, html } from "../dom.js";
import LOG_STYLES from "./log.css" with { type: "text" };
import { kernelSource } from "./log/kernel.js";
import { curvesSection, readSection, takeawaySection, verdictSection } from "./log/sections.js";
import { settingsSection } from "./log/settings.js";
import { weekSection } from "./log/week.js";

const TYPING = 250; // milliseconds to wait for the next key, or for a slider to come to rest
const OUTDATED = "The results below are for earlier settings.";
const BAD_FIELD = "A price or a size below is not a plain number, so these results do not include it.";

/**
 * @typedef {any} Report From rcwlib/_own_log/report.py.
 * @typedef {{element: HTMLElement, show: (report: Report) => void, showSettings?: () => void}} Section
 *
 * @typedef {object} Page What the sections share.
 * @property {import("../controls.js").Model} model
 * @property {any} spec
 * @property {boolean} onSite Whether it is in the book's site, and not in a notebook.
 * @property {() => any} chosen The class's `_choices`.
 * @property {(changes: object) => void} choose
 * @property {() => ?string} zone
 *
 * @typedef {(shared: object) => Source} MakeSource The site passes its own, which takes files.
 * @typedef {object} Source Where the log and its reports come from.
 * @property {HTMLElement[]} elements They go above the results, and include the shared `message`.
 * @property {(asked: object, signal: AbortSignal) => Promise<Report>} ask
 * @property {() => ?string} zone
 * @property {() => boolean} [hasNewLog] Whether the results that are drawn are of another log.
 * @property {() => void} [goBack] To the log whose results are drawn.
 * @property {() => void} [stop]
 */

/**
 * Stands in for the usual controls, charts and summary.
 * @param {import("../explorer.js").Context & {makeSource?: MakeSource}} context
 * @returns {() => void} Stops the explorer.
 */
export function layOut({ model, el, buttons = [], notices = [], makeSource = kernelSource }) {
  addStyles(LOG_STYLES);
  const spec = model.get("_spec");
  const onSite = Boolean(el.dataset.rcwKind);
  const chosen = () => model.get("_choices") ?? spec.choices;
  const choose = (/** @type {object} */ changes) => assign(model, { _choices: { ...chosen(), ...changes } });
  const message = html("p", { class: "rcw-message", role: "alert" });
  const source = makeSource({ model, el, message, chosen, choose, compute, giveUp });
  /** @type {?AbortController} */
  let running = null;
  let drawnSettings = JSON.stringify(settingsFrom((name) => spec.initial[name], spec.choices));
  let timer = null;

  function settingsFrom(/** @type {(name: string) => any} */ get, /** @type {object} */ choices) {
    const controls = Object.fromEntries(spec.controls.map(({ name }) => [name, get(name)]));
    return { settings: { ...controls, ...choices }, seed: get("seed") };
  }

  const present = () => settingsFrom((name) => model.get(name), { ...chosen(), zone: source.zone() });
  const isOutdated = () => JSON.stringify(present()) !== drawnSettings;

  /** @type {Page} */
  const page = { model, spec, onSite, chosen, choose, zone: source.zone };
  const badField = html("p", { class: "rcw-message", hidden: "" }, BAD_FIELD);
  const settings = settingsSection(page, buttons, () => {
    for (const notice of notices) notice.remove();
    message.textContent = "";
  });
  const sections = [verdictSection(page), settings, weekSection(page), curvesSection(page), readSection(), takeawaySection()];

  function draw(/** @type {Report} */ report) {
    for (const section of sections) {
      section.element.hidden = false;
      section.show(report);
    }
  }

  function dimIfOutdated() {
    badField.hidden = !el.querySelector(':not([hidden]) > [aria-invalid="true"]');
    el.classList.toggle("rcw-outdated", source.hasNewLog?.() || isOutdated() || !badField.hidden);
  }

  function showState() {
    el.setAttribute("aria-busy", String(Boolean(running || timer)));
    dimIfOutdated();
    for (const section of sections) section.showSettings?.();
  }

  /** Stop the work, and go back to the log whose results are drawn. */
  function giveUp(/** @type {string} */ why) {
    running?.abort();
    clearTimeout(timer);
    [running, timer] = [null, null];
    source.goBack?.();
    message.textContent = [why, isOutdated() ? OUTDATED : ""].join(" ").trim();
    showState();
  }

  async function compute() {
    const [work, asked] = [new AbortController(), present()];
    running?.abort();
    clearTimeout(timer);
    [running, timer] = [work, null];
    message.textContent = "";
    showState();
    try {
      const report = await source.ask(asked, work.signal);
      if (work.signal.aborted) return;
      [running, drawnSettings] = [null, JSON.stringify(asked)];
      draw(report);
      update();
    } catch (error) {
      if (!work.signal.aborted) giveUp(error.message);
    }
  }

  /** A change of settings waits for running work, as stopping that would lose the trace. */
  function update() {
    clearTimeout(timer);
    timer = !running && isOutdated() ? setTimeout(compute, TYPING) : null;
    showState();
  }

  for (const { element } of sections) element.hidden = true;
  el.classList.add("rcw-live", "rcw-log");
  el.setAttribute("role", "group");
  el.setAttribute("aria-label", spec.title);
  el.replaceChildren(...notices, ...source.elements, badField, ...sections.map(({ element }) => element));
  for (const type of ["input", "click"]) el.addEventListener(type, dimIfOutdated);
  const events = [...Object.keys(spec.initial), "_choices"].map((name) => `change:${name}`);
  for (const event of events) model.on(event, update);

  // A notebook that is opened without its kernel may still have the last answer.
  const first = spec.report ?? model.get("_answer")?.report;
  if (first) draw(first);
  if (onSite) update();
  else compute();

  return () => {
    running?.abort();
    clearTimeout(timer);
    source.stop?.();
    for (const event of events) model.off(event, update);
  };
}
