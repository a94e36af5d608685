// The prices, the expiry and the zone. They last as long as the tab, for Back and reload.
import { html } from "../../../../rcwlib/explorers/web/dom.js";

const LOG_LOST = "This is the example again, as the page keeps no copy of your log. Choose your log once more.";

/**
 * A value in sessionStorage. Where the browser allows none, nothing is kept.
 * @param {string} name
 * @param {string} id The explorer's.
 * @returns {{get: () => any, set: (value: any) => void}}
 */
function stored(name, id) {
  const key = `${name}:${location.pathname}#${id}`;
  function attempt(/** @type {() => any} */ action) {
    try {
      return action();
    } catch {
      return null;
    }
  }
  return {
    get: () => attempt(() => JSON.parse(sessionStorage.getItem(key))),
    set: (value) => attempt(() => sessionStorage.setItem(key, JSON.stringify(value))),
  };
}

/** @type {(model: import("../../../../rcwlib/explorers/web/controls.js").Model, id: string) => void} */
export function keepChoices(model, id) {
  const [kept, { choices }] = [stored("rcw-choices", id), model.get("_spec")];
  if (Array.isArray(kept.get()?.offers)) model.set("_choices", { ...choices, ...kept.get() });
  model.on("change:_choices", () => kept.set({ ...model.get("_choices"), idle: false }));
}

/**
 * The prices outlast a reload and a log does not, so the example's verdict could pass for the reader's.
 * @type {(id: string) => {element: HTMLElement, remember: (hasLog: boolean) => void}}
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
