// Two workers for the page, so that a long simulation never holds up an analysis.

/** @typedef {(program: string, settings: number[], step?: number) => Promise<Float64Array>} Lane */

/**
 * @param {Uint8Array} bytes
 * @returns {Lane}
 */
function openLane(bytes) {
  const worker = new Worker(URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" })));
  const waiting = []; // a worker answers in the order in which it was asked
  let broken = null;
  worker.onmessage = ({ data }) => {
    const { resolve, reject } = waiting.shift();
    if (data.error) reject(new Error(data.error));
    else resolve(data.rows);
  };
  worker.onerror = () => {
    broken = new Error("this page may not start a worker");
    for (const { reject } of waiting.splice(0)) reject(broken);
  };
  worker.postMessage({ bytes });
  return (program, settings, step = 0) => new Promise((resolve, reject) => {
    if (broken) return reject(broken);
    waiting.push({ resolve, reject });
    worker.postMessage({ program, settings, step });
  });
}

/** @returns {{analysis: Lane, simulation: Lane}} */
export function engine() {
  // A notebook loads this module once for each widget, so the workers hang on the window.
  const engines = (globalThis.rcwEngines ??= new Map());
  if (!engines.has(WASM)) {
    const bytes = Uint8Array.from(atob(WASM), (letter) => letter.charCodeAt(0));
    engines.set(WASM, { analysis: openLane(bytes), simulation: openLane(bytes) });
  }
  return engines.get(WASM);
}
