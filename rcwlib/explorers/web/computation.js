// Keeps the programs' results in step with the settings, and drops work that is out of date.
import { engine } from "./engine.js";

/**
 * @typedef {Map<string, import("./programs.js").Row[]>} Data
 * @typedef {Record<string, import("./programs.js").Setting>} Settings
 * @typedef {object} Listener
 * @property {(data: Data, settings: Settings) => void} result All the rows so far, and what they are for.
 * @property {(error: Error) => void} failure
 * @property {(state: {stale: boolean, busy: boolean}) => void} progress
 */

/**
 * @param {import("./programs.js").Results[]} results
 * @returns {Data}
 */
function merge(results) {
  const data = new Map();
  for (const [name, rows] of results.flatMap(Object.entries)) data.set(name, [...(data.get(name) ?? []), ...rows]);
  return data;
}

/**
 * @param {{settings: string[], steps: number}} spec
 * @param {() => Settings} read
 * @param {Listener} listener
 * @returns {{restart: () => void, allow: (wanted: boolean) => void}} It works only while allowed to.
 */
export function makeComputation(spec, read, listener) {
  /** @type {import("./programs.js").Results[]} The analysis, then each finished step of the simulation. */
  let results = [];
  let settings = {}; // what the results are for
  let version = 0; // counts changes of the settings, so that late answers can be told apart
  let analysed = -1;
  let [allowed, analysing, simulating] = [false, false, false];
  const inOrder = (/** @type {Settings} */ named) => spec.settings.map((name) => named[name]);

  /**
   * @param {Error} error
   * @param {number} asked The version that failed. A newer one still gets its turn.
   */
  function fail(error, asked) {
    [results, analysed] = [[], asked];
    listener.failure(error);
  }

  // Each worker has at most one job from this explorer, and takes the newest settings when it is free.
  async function analyse() {
    const [asked, newest] = [version, read()];
    analysing = true;
    await engine().analysis(inOrder(newest)).then((rows) => {
      [results, analysed, settings] = [[rows], asked, newest];
      listener.result(merge(results), settings);
    }).catch((error) => fail(error, asked));
    analysing = false;
    advance();
  }

  async function simulate() {
    const asked = version;
    simulating = true;
    await engine().simulation(inOrder(settings), results.length - 1).then((rows) => {
      if (asked !== version) return;
      results.push(rows);
      listener.result(merge(results), settings);
    }).catch((error) => fail(error, asked));
    simulating = false;
    advance();
  }

  function advance() {
    const stale = analysed !== version;
    const unfinished = results.length > 0 && results.length <= spec.steps;
    listener.progress({ stale, busy: allowed && (stale || unfinished) });
    if (!allowed) return;
    if (stale && !analysing) analyse();
    else if (!stale && unfinished && !simulating) simulate();
  }

  return {
    restart() {
      version += 1;
      advance();
    },
    allow(wanted) {
      allowed = wanted;
      advance();
    },
  };
}
