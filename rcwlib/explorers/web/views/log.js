// The page for a reader's own log. It passes files and settings to Python, and draws the report.
import { addStyles, html } from "../dom.js";
import LOG_STYLES from "./log.css" with { type: "text" };
import { keptChoices, lostLogNotice } from "./log/choices.js";
import { askKernel, askWorker, pythonObstacle } from "./log/python.js";
import { readingForm } from "./log/reading.js";
import { curvesSection, readSection, takeawaySection, verdictSection } from "./log/sections.js";
import { settingsSection } from "./log/settings.js";
import { dropZone, howToRead } from "./log/source.js";
import { weekSection } from "./log/week.js";

const TYPING = 250; // milliseconds to wait for the next key, or for a slider to come to rest
const OUTDATED = "The results below are for earlier settings.";
const BAD_FIELD = "A price or a size below is not a plain number, so these results do not include it.";

/**
 * @typedef {any} Report From rcwlib/_own_log/report.py.
 * @typedef {{files: File[], reading: {number: number, cacheable: boolean, answers: object}}} Upload
 * @typedef {{element: HTMLElement, show: (report: Report) => void, showSettings?: () => void}} Section
 *
 * @typedef {object} Page What the sections share.
 * @property {import("../controls.js").Model} model
 * @property {any} spec
 * @property {boolean} onSite Whether it is in the book's site, and not in a notebook.
 * @property {() => any} chosen The class's `_choices`.
 * @property {(changes: object) => void} choose
 * @property {() => ?string} zone
 */

/**
 * Stands in for the usual controls, charts and summary.
 * @param {import("../explorer.js").Context} context
 * @returns {() => void} Stops the explorer.
 */
export function layOut({ model, el, buttons = [], notices = [] }) {
  addStyles(LOG_STYLES);
  const spec = model.get("_spec");
  const onSite = Boolean(el.dataset.rcwKind);
  const { chosen, choose } = keptChoices(model, onSite ? el.id : null);
  const lostLog = lostLogNotice(onSite ? el.id : null);
  /** @type {?Upload} The files whose results are drawn, or null for the example or a given trace. */
  let drawn = null;
  /** @type {?Upload} The files whose results are wanted. */
  let wanted = null;
  /** @type {?AbortController} */
  let running = null;
  let drawnSettings = JSON.stringify(settingsFrom((name) => spec.initial[name], spec.choices));
  let [timer, uploads] = [null, 0];

  function zone() {
    if (!wanted) return spec.has_trace ? chosen().zone : null;
    return chosen().zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  }

  function settingsFrom(/** @type {(name: string) => any} */ get, /** @type {object} */ choices) {
    const controls = Object.fromEntries(spec.controls.map(({ name }) => [name, get(name)]));
    return { settings: { ...controls, ...choices }, seed: get("seed") };
  }

  const present = () => settingsFrom((name) => model.get(name), { ...chosen(), zone: zone() });
  const isOutdated = () => JSON.stringify(present()) !== drawnSettings;

  /** @type {Page} */
  const page = { model, spec, onSite, chosen, choose, zone };
  const message = html("p", { class: "rcw-message", role: "alert" });
  const badField = html("p", { class: "rcw-message", hidden: "" }, BAD_FIELD);
  const form = readingForm(spec.fields, (files, answers) => open(files, answers));
  const source = onSite
    ? dropZone(el, spec.limits, { open: openNew, example: () => open(null), cancel, complain })
    : howToRead();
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
    el.classList.toggle("rcw-outdated", wanted !== drawn || isOutdated() || !badField.hidden);
  }

  function showState() {
    el.setAttribute("aria-busy", String(Boolean(running || timer)));
    dimIfOutdated();
    if (!running) source.show(null);
    for (const section of sections) section.showSettings?.();
  }

  function complain(/** @type {string} */ text) {
    message.textContent = text;
    source.bringIntoView();
  }

  /** Stop the work, and go back to the log whose results are drawn. */
  function giveUp(/** @type {string} */ why) {
    const wasReading = wanted !== drawn;
    running?.abort();
    clearTimeout(timer);
    [running, timer, wanted] = [null, null, drawn];
    form.show(drawn);
    message.textContent = [why, isOutdated() ? OUTDATED : ""].join(" ").trim();
    if (wasReading) source.bringIntoView(); // but never away from a field that is being typed in
    showState();
  }

  function cancel() {
    const names = drawn?.files.map((file) => file.name).join(", ") ?? "the example";
    giveUp(`Cancelled, so the page still shows ${names}.`);
  }

  async function compute() {
    const [work, asked, upload] = [new AbortController(), present(), wanted];
    clearTimeout(timer);
    [running, timer] = [work, null];
    message.textContent = "";
    showState();
    try {
      const show = (text, share) => work.signal.aborted || source.show(text, share);
      const answer = await (onSite ? askWorker(asked, upload, spec, work.signal, show) : askKernel(model));
      if (work.signal.aborted) return;
      if (answer.refusal) {
        giveUp(answer.refusal.message);
        return form.ask(upload, answer.refusal);
      }
      if (upload !== drawn) form.show(upload, answer.report.read.rows);
      [running, drawn, drawnSettings] = [null, upload, JSON.stringify(asked)];
      draw(answer.report);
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

  /** @type {(files: ?File[], how?: {cacheable: boolean, answers: object}) => void} */
  function open(files, how) {
    running?.abort();
    lostLog.remember(Boolean(files));
    wanted = files && { files, reading: { ...how, number: ++uploads } };
    compute();
  }

  function openNew(/** @type {File[]} */ files) {
    source.bringIntoView();
    choose({ idle: false });
    open(files, { cacheable: true, answers: {} });
  }

  for (const { element } of sections) element.hidden = true;
  el.classList.add("rcw-live", "rcw-log");
  el.setAttribute("role", "group");
  el.setAttribute("aria-label", spec.title);
  el.replaceChildren(...notices, source.element, lostLog.element, message, form.element, badField, ...sections.map(({ element }) => element));
  for (const type of ["input", "click"]) el.addEventListener(type, dimIfOutdated);
  const events = [...Object.keys(spec.initial), "_choices"].map((name) => `change:${name}`);
  for (const event of events) model.on(event, update);

  // A notebook that is opened without its kernel may still have the last answer.
  const first = spec.report ?? model.get("_answer")?.report;
  if (first) draw(first);
  if (onSite) {
    update();
    pythonObstacle().then((obstacle) => obstacle && source.explain(obstacle));
  } else {
    compute();
  }

  return () => {
    running?.abort();
    clearTimeout(timer);
    source.stop();
    for (const event of events) model.off(event, update);
  };
}
