// A worker for each program, so that a long simulation never holds up an analysis.
// The bundle defines WASM, this explorer's module in base 64.
import WORKER from "./worker.js" with { type: "text" };

/**
 * @typedef {import("./programs.js").Setting} Setting
 * @typedef {((settings: Setting[], step?: number) => Promise<import("./programs.js").Results>)
 *   & {ready: () => Promise<void>}} Lane `ready` starts the worker, and fails where that is blocked.
 */

/**
 * @param {string} program
 * @returns {Lane}
 */
function openLane(program) {
  const waiting = []; // a worker answers in the order in which it was asked
  let [worker, started, sent] = [null, null, []];

  const ask = (/** @type {object} */ message) => new Promise((resolve, reject) => {
    waiting.push({ resolve, reject });
    worker.postMessage(message);
  });

  async function start() {
    worker = new Worker(URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" })));
    worker.onerror = (event) => {
      event.preventDefault();
      for (const { reject } of waiting.splice(0)) reject(new Error("the worker stopped"));
    };
    worker.onmessage = ({ data }) => {
      const { resolve, reject } = waiting.shift();
      if (data.error) reject(new Error(data.error));
      else resolve(data.results);
    };
    await ask({ bytes: Uint8Array.from(atob(WASM), (letter) => letter.charCodeAt(0)) });
  }

  const ready = () => (started ??= start());

  async function lane(/** @type {Setting[]} */ settings, step = 0) {
    await ready();
    // A large array crosses to the worker once, however often a slider moves.
    const changed = settings.map((value, i) => (value === sent[i] ? null : value));
    sent = settings;
    return ask({ program, step, settings: changed });
  }
  return Object.assign(lane, { ready });
}

/** @returns {{analysis: Lane, simulation: Lane}} */
export function engine() {
  // A notebook loads this script once for each widget, so the workers are kept in a global.
  const engines = (globalThis.rcwEngines ??= new Map());
  if (!engines.has(WASM)) engines.set(WASM, { analysis: openLane("analysis"), simulation: openLane("simulation") });
  return engines.get(WASM);
}
