// The section in which the reader sets the goal and the prices, with the notes on the bills.
import { assign } from "../../controls.js";
import { button, html } from "../../dom.js";
import { controlFor, fillList, labelled, say, section } from "./parts.js";
import { numberField, numberIn, priceList, PRICE_WANTED } from "./prices.js";

const LINK_NOTE = "A link keeps the goal and the sliders, but not your log, prices or expiry, so it may show other bills. "
  + "To pass those on, download the results.";

/**
 * @param {import("../log.js").Page} page
 * @param {string} label
 * @param {string} name In `_choices`.
 * @param {number} scale The field shows the choice times this.
 */
function missPrice({ chosen, choose }, label, name, scale) {
  const [field, fault] = [numberField(label, ""), html("span", { class: "rcw-fault" })];
  function edited() {
    const price = numberIn(field);
    say(fault, Number.isNaN(price) ? PRICE_WANTED : "");
    return price;
  }
  field.addEventListener("input", () => {
    const price = edited();
    if (!Number.isNaN(price)) choose({ [name]: price / scale });
  });
  function restore() {
    field.value = String(Number((chosen()[name] * scale).toPrecision(15)));
    edited();
  }
  restore();
  return { element: labelled(label, field, fault), restore };
}

/** @param {import("../log.js").Page} page */
function freshness({ spec, chosen, choose }) {
  const ages = new Map([[null, "ever"], ...spec.ages]);
  const given = chosen().max_age;
  if (!ages.has(given)) ages.set(given, `${given} seconds`);
  const menu = html("select", { name: "max_age", autocomplete: "off" }, ...[...ages].map(([age, text]) => html("option", { value: age ?? "" }, text)));
  menu.addEventListener("change", () => choose({ max_age: menu.value ? Number(menu.value) : null }));
  return { element: labelled("Copies stay fresh for", menu), show: () => (menu.value = chosen().max_age ?? "") };
}

/**
 * @param {import("../log.js").Page} page
 * @param {HTMLElement[]} buttons More to go beside Reset.
 * @param {() => void} onReset
 * @returns {import("../log.js").Section}
 */
export function settingsSection(page, buttons, onReset) {
  const { spec, model, chosen, choose } = page;
  const [goal, target, delay, k] = ["goal", "target", "start_delay", "k"].map((name) => controlFor(page, name));
  const perGb = missPrice(page, "Price of a GB missed", "per_gb", 1);
  const perMillion = missPrice(page, "Price of a million misses", "per_miss", 1e6);
  const fresh = freshness(page);
  const list = priceList(chosen().offers, spec.limits.offers, (offers) => choose({ offers }));
  const [notes, warnings] = [html("ul", { class: "rcw-notes" }), html("ul", { class: "rcw-warnings" })];
  // On a small screen the verdict is out of sight while a price is typed.
  const echo = html("p", { class: "rcw-echo", "aria-hidden": "true" });
  const linkNote = html("p", { class: "rcw-note" }, page.onSite ? LINK_NOTE : "");
  const reset = button("Reset", () => {
    assign(model, spec.initial);
    choose(spec.choices);
    list.restore(spec.choices.offers);
    for (const price of [perGb, perMillion]) price.restore();
    onReset();
    element.dispatchEvent(new Event("reset", { bubbles: true }));
  });
  const controls = [fresh, perGb, perMillion, goal, target, delay, k].map((control) => control.element);
  const element = section("settings-part", "Your prices and your goal",
    html("div", { class: "rcw-editing" },
      html("div", { class: "rcw-controls" }, ...controls), list.element,
      html("div", { class: "rcw-buttons" }, list.add, reset, ...buttons), linkNote, echo),
    html("div", { class: "rcw-result" }, notes, warnings));

  function show(/** @type {import("../log.js").Report} */ report) {
    perGb.element.hidden = !report.read.has_sizes;
    fresh.element.hidden = !report.read.has_times;
    list.annotate(report.offers);
    say(echo, [report.verdict.headline, ...report.bills.filter((bill) => bill.chosen).map((bill) => `${bill.total} a week.`)].join(" "));
    fillList(notes, report.notes);
    fillList(warnings, report.warnings.map((text) => `From the planner: ${text}`));
  }

  function showSettings() {
    for (const control of [goal, target, delay, k, fresh]) control.show();
    target.element.hidden = model.get("goal") !== "target";
  }
  return { element, show, showSettings };
}
