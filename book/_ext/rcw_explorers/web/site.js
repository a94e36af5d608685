// In a static page there is no kernel, so each explorer gets a model that only remembers values.
// The bundle defines NAME, the kind of explorer that this script starts, and for the log `uploads`.
import { html } from "../../../../rcwlib/explorers/web/dom.js";
import { render } from "../../../../rcwlib/explorers/web/explorer.js";
import { keepLink, readLink } from "./link.js";

const REFUSED = "The link had a setting that this figure does not offer, so that one was left out.";

/**
 * @param {Record<string, any>} state
 * @returns {import("../../../../rcwlib/explorers/web/controls.js").Model}
 */
function localModel(state) {
  const events = new EventTarget();
  return {
    get: (name) => state[name],
    set(name, value) {
      if (state[name] === value) return;
      state[name] = value;
      events.dispatchEvent(new Event(`change:${name}`));
    },
    on: (event, listener) => events.addEventListener(event, listener),
    off: (event, listener) => events.removeEventListener(event, listener),
    save_changes() {},
  };
}

function startExplorers() {
  const kind = NAME.replace(/Explorer$/, "").replace(/\B[A-Z]/g, "-$&").toLowerCase();
  document.querySelectorAll(`[data-rcw-kind="${NAME}"]`).forEach((el, i) => {
    const [key, state] = [i ? `${kind}-${i + 1}` : kind, JSON.parse(el.dataset.rcwExplorer)];
    const { settings, refused } = readLink(key, state._spec);
    const model = localModel({ ...state, ...settings });
    el.id = `explorer-${key}`;
    const notices = refused ? [html("p", { class: "rcw-notice" }, REFUSED)] : [];
    const makeSource = NAME === "LogExplorer" ? uploads : undefined;
    render({ model, el, notices, buttons: [keepLink(el, key, model)], makeSource });
    // The id may have come too late for the browser. After Back or a reload, it keeps its own place.
    const followed = performance.getEntriesByType("navigation")[0]?.type === "navigate";
    if (followed && location.hash === `#${el.id}`) el.scrollIntoView({ behavior: "instant" });
  });
}

// Unlike DOMContentLoaded, this does not wait for the page's deferred scripts.
if (document.readyState === "loading") document.addEventListener("readystatechange", startExplorers, { once: true });
else startExplorers();
