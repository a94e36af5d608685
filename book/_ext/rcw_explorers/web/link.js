// Keep an explorer's settings in the page's address, as in ?hit-rate.capacity=300#explorer-hit-rate.
import { button, html } from "../../../../rcwlib/explorers/web/dom.js";

const SETTLE = 250; // milliseconds. Browsers refuse to change the address many times a second

/**
 * @param {any} spec
 * @param {string} name
 * @param {string} text
 * @returns {any} The value, if the explorer itself could have written it so, or else undefined.
 */
function checked(spec, name, text) {
  if (Object.hasOwn(spec.patterns, name)) return new RegExp(`^(?:${spec.patterns[name]})$`).test(text) ? text : undefined;
  const stops = name === "seed" ? [...Array(spec.seeds).keys()] : spec.controls.find((c) => c.name === name)?.stops;
  const number = /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : NaN;
  return stops?.find((stop) => stop === text || stop === number);
}

/**
 * @param {string} key The explorer's name in the address.
 * @param {any} spec
 * @returns {{settings: Record<string, any>, refused: boolean}}
 */
export function readLink(key, spec) {
  const found = [...new URLSearchParams(location.search)]
    .filter(([name]) => name.startsWith(`${key}.`))
    .map(([name, text]) => [name.slice(key.length + 1), text])
    .map(([name, text]) => [name, checked(spec, name, text)]);
  const good = found.filter(([, value]) => value !== undefined);
  // Where a page's defaults have changed, `omitted` has the values that its older links left out.
  const implied = found.length ? spec.omitted : {};
  return { settings: { ...implied, ...Object.fromEntries(good) }, refused: good.length < found.length };
}

/**
 * @param {HTMLElement} root
 * @param {string} key
 * @param {import("../../../../rcwlib/explorers/web/controls.js").Model} model
 * @returns {HTMLElement} The button that copies the link. From now on the address follows the model.
 */
export function keepLink(root, key, model) {
  const initial = Object.entries(model.get("_spec").initial);
  const field = html("input", { class: "rcw-link", readonly: "", "aria-label": "Link to these settings" });
  let timer;

  function address() {
    const url = new URL(location.href);
    for (const name of [...url.searchParams.keys()]) if (name.startsWith(`${key}.`)) url.searchParams.delete(name);
    const changed = initial.filter(([name, value]) => model.get(name) !== value).map(([name]) => name);
    const spelled = changed.length ? Object.keys(model.get("_spec").omitted ?? {}) : [];
    for (const name of [...changed, ...spelled]) url.searchParams.set(`${key}.${name}`, model.get(name));
    return url;
  }

  function write() {
    if (timer === undefined) return; // nothing has changed yet
    try {
      if (address().href !== location.href) history.replaceState(history.state, "", address());
    } catch {
      // Some frames may not change their address. The button still gives the link.
    }
  }

  const copy = button("Copy link", async () => {
    const { href } = Object.assign(address(), { hash: root.id });
    try {
      await navigator.clipboard.writeText(href);
      copy.textContent = "Link copied";
    } catch {
      copy.parentElement.append(Object.assign(field, { value: href }));
      field.focus();
      field.select();
    }
  });

  function follow() {
    copy.textContent = "Copy link";
    field.remove();
    clearTimeout(timer);
    timer = setTimeout(write, SETTLE);
  }

  for (const [name] of initial) model.on(`change:${name}`, follow);
  root.addEventListener("reset", follow); // which also clears a refused setting from the address
  for (const event of ["change", "click", "beforeunload", "popstate"]) addEventListener(event, write);
  return copy;
}
