// The log explorer's source in the site: the reader's files, which the page's Python reads.
// The bundle defines FIELDS, the arguments of `read_trace` that the form can ask for.
import { keepChoices, lostLogNotice } from "./choices.js";
import { dropZone } from "./drop.js";
import { askWorker, pythonObstacle } from "./python.js";
import { readingForm } from "./reading.js";

/** @typedef {{files: File[], reading: {number: number, cacheable: boolean, answers: object}}} Upload */

/** @type {import("../../../../rcwlib/explorers/web/views/log.js").MakeSource} */
export function uploads({ model, el, message, chosen, choose, compute, giveUp }) {
  keepChoices(model, el.id);
  const spec = model.get("_spec");
  const lostLog = lostLogNotice(el.id);
  const form = readingForm(FIELDS, open);
  const drop = dropZone(el, spec.limits, { open: openNew, example: () => open(null), cancel, complain });
  /** @type {?Upload} The files whose results are drawn, or null for the example or a given trace. */
  let drawn = null;
  /** @type {?Upload} The files whose results are wanted. */
  let wanted = null;
  let count = 0;

  /** @type {(files: ?File[], how?: {cacheable: boolean, answers: object}) => void} */
  function open(files, how) {
    lostLog.remember(Boolean(files));
    wanted = files && { files, reading: { ...how, number: ++count } };
    compute();
  }

  function openNew(/** @type {File[]} */ files) {
    drop.bringIntoView();
    choose({ idle: false });
    open(files, { cacheable: true, answers: {} });
  }

  function cancel() {
    const names = drawn?.files.map((file) => file.name).join(", ") ?? "the example";
    giveUp(`Cancelled, so the page still shows ${names}.`);
  }

  function complain(/** @type {string} */ text) {
    message.textContent = text;
    drop.bringIntoView();
  }

  async function ask(/** @type {any} */ asked, /** @type {AbortSignal} */ signal) {
    const upload = wanted;
    const show = (text, share) => signal.aborted || drop.show(text, share);
    const { report, refusal } = await askWorker(asked, upload, spec, signal, show);
    if (signal.aborted) return null;
    if (refusal) {
      giveUp(refusal.message);
      form.ask(upload, refusal);
      return null;
    }
    if (upload !== drawn) form.show(upload, report.read.rows);
    drawn = upload;
    drop.show(null);
    return report;
  }

  function goBack() {
    const wasReading = wanted !== drawn;
    wanted = drawn;
    form.show(drawn);
    drop.show(null);
    // Only once the message is there, and never away from a field that is being typed in.
    if (wasReading) queueMicrotask(drop.bringIntoView);
  }

  function timeZone() {
    if (!wanted) return spec.has_trace ? chosen().zone : null;
    return chosen().zone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  }

  pythonObstacle().then((obstacle) => obstacle && drop.explain(obstacle));
  const elements = [drop.element, lostLog.element, message, form.element];
  return { elements, ask, zone: timeZone, hasNewLog: () => wanted !== drawn, goBack, stop: drop.stop };
}
