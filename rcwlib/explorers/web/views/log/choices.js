// The prices, the expiry and the zone. In the site they last as long as the tab, for Back and reload.
import { assign } from "../../controls.js";
import { html } from "../../dom.js";

const LOG_LOST = "This is the example again, as the page keeps no copy of your log. Choose your log once more.";

/**
 * A value in sessionStorage. Where the browser allows none, or `id` is null, nothing is kept.
 * @param {string} name
 * @param {?string} id The explorer's.
 * @returns {{get: () => any, set: (value: any) => void}}
 */
function stored(name, id) {
  const key = `${name}:${location.pathname}#${id}`;
  function attempt(/** @type {() => any} */ action) {
    try {
      return id && action();
    } catch {
      return null;
    }
  }
  return {
    get: () => attempt(() => JSON.parse(sessionStorage.getItem(key))),
    set: (value) => attempt(() => sessionStorage.setItem(key, JSON.stringify(value))),
  };
}

/** @type {(model: import("../../controls.js").Model, id: ?string) => {chosen: () => any, choose: (changes: object) => void}} */
export function keptChoices(model, id) {
  const kept = stored("rcw-choices", id);
  const chosen = () => model.get("_choices") ?? model.get("_spec").choices;
  if (Array.isArray(kept.get()?.offers)) model.set("_choices", { ...chosen(), ...kept.get() });

  function choose(/** @type {object} */ changes) {
    assign(model, { _choices: { ...chosen(), ...changes } });
    kept.set({ ...chosen(), idle: false });
  }
  return { chosen, choose };
}

/**
 * The prices outlast a reload and a log does not, so the example's verdict could pass for the reader's.
 * @type {(id: ?string) => {element: HTMLElement, remember: (hasLog: boolean) => void}}
 */
export function lostLogNotice(id) {
  const hadLog = stored("rcw-had-log", id);
  const element = Object.assign(html("p", { class: "rcw-message" }, LOG_LOST), { hidden: !hadLog.get() });

  function remember(/** @type {boolean} */ hasLog) {
    element.hidden = true;
    hadLog.set(hasLog);
  }
  return { element, remember };
}
