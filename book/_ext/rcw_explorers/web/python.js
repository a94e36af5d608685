// Ask the page's Python for a report on a log.

const NO_PYTHON = "This page has no Python to run.";
const GIVEN_TRACE = "To try other settings on this trace, run the page's notebook.";

/** @returns {Promise<?string>} Why Python cannot run in this page, once its script has had time to load. */
export async function pythonObstacle() {
  if (!globalThis.rcwPython && document.readyState !== "complete") {
    await new Promise((resolve) => {
      document.addEventListener("DOMContentLoaded", resolve);
      addEventListener("load", resolve);
    });
  }
  return globalThis.rcwPython ? rcwPython.obstacle() : NO_PYTHON;
}

/**
 * @param {{settings: object, seed: number}} asked
 * @param {?import("./uploads.js").Upload} upload
 * @param {any} spec
 * @param {AbortSignal} signal
 * @param {(text: string, share?: number) => void} showProgress
 * @returns {Promise<{report?: any, refusal?: any}>}
 */
export async function askWorker(asked, upload, spec, signal, showProgress) {
  showProgress("Working");
  const obstacle = !upload && spec.has_trace ? GIVEN_TRACE : await pythonObstacle();
  if (obstacle) throw new Error(obstacle);
  return rcwPython.call("rcw_explorers.own_log.answer", { ...asked, reading: upload?.reading }, {
    files: upload?.files,
    signal,
    onLoading: (share) => showProgress("Starting Python, which takes about 10 MB the first time", share),
    onProgress: ({ text, share }) => showProgress(text, share),
  });
}
