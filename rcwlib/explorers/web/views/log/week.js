// The typical week or day as a grid of hours, its zone, and a schedule's hours.
import { html } from "../../dom.js";
import { formatNumber } from "../../format.js";
import { listing } from "./listings.js";
import { labelled, say, section } from "./parts.js";

const ZONE_WANTED = "Type a large city in your zone, such as Stockholm, and choose from the list.";

/** @typedef {{days: string[], requests: number[], on?: boolean[], shifts?: string[]}} Week */

/** @type {(week: Week) => HTMLElement} With `on`, it shows the hours that are on. */
function weekGrid({ days, requests, on, shifts }) {
  const peak = Math.max(...requests);
  function cell(/** @type {number} */ hour) {
    const state = on?.[hour] ? "on" : "off";
    const title = `${days[Math.floor(hour / 24)]} ${formatNumber(hour, "clock")}: ${formatNumber(requests[hour], ",.0f")} requests`;
    const style = `--rcw-level: ${(requests[hour] / peak).toFixed(3)}`;
    return html("i", on ? { title: `${title}, cache ${state}`, "data-state": state, style } : { title, "data-state": "demand", style });
  }
  const totals = days.map((name, day) => `${name} ${formatNumber(requests.slice(24 * day, 24 * day + 24).reduce((a, b) => a + b), ",.0f")}`);
  const label = on ? `The cache is on ${shifts.join(", ")}` : `Requests: ${totals.join(", ")}`;
  const swatch = (/** @type {string} */ state, /** @type {number} */ level, /** @type {string} */ text) =>
    html("li", {}, html("i", { "data-state": state, style: `--rcw-level: ${level}` }), text);
  const key = on
    ? [swatch("on", 1, "On in the best schedule"), swatch("off", 0.5, "Off")]
    : [swatch("demand", 0, "None"), swatch("demand", 1, `${formatNumber(peak, peak < 10 ? ".2r" : ",.0f")} requests an hour`)];
  return html("div", { class: "rcw-week" },
    html("div", { class: "rcw-hours", role: "img", "aria-label": label },
      html("span"), ...[0, 6, 12, 18].map((hour) => html("span", { class: "rcw-hour" }, formatNumber(hour, "clock"))),
      ...days.flatMap((name, day) => [html("span", {}, name), ...Array.from({ length: 24 }, (_, hour) => cell(24 * day + hour))])),
    html("ul", { class: "rcw-legend" }, ...key));
}

/** @type {(zones: string[], text: string) => string | undefined} By its whole name, or by its city. */
function findZone(zones, text) {
  const typed = text.trim().toLowerCase().replaceAll(" ", "_");
  return zones.find((zone) => zone.toLowerCase() === typed) ?? zones.find((zone) => zone.toLowerCase().endsWith(`/${typed}`));
}

/** @param {import("../log.js").Page} page */
function zoneSearch({ spec, choose, zone }) {
  const id = `rcw-zones-${Math.random().toString(36).slice(2)}`; // A notebook may show several.
  const field = html("input", { type: "text", name: "zone", list: id, autocomplete: "off", spellcheck: "false" });
  const options = html("datalist", { id }, ...spec.zones.map((value) => html("option", { value })));
  const fault = html("span", { class: "rcw-fault" });
  field.addEventListener("focus", () => field.select());
  field.addEventListener("change", () => {
    const found = findZone(spec.zones, field.value);
    say(fault, found ? "" : `No zone is called “${field.value}”. ${ZONE_WANTED}`);
    field.value = found ?? zone() ?? "";
    if (found) choose({ zone: found });
  });
  function show() {
    if (document.activeElement !== field) field.value = zone() ?? "";
  }
  return { element: html("div", { class: "rcw-controls" }, labelled("Time zone", field, fault), options), show };
}

/** @type {(page: import("../log.js").Page) => import("../log.js").Section} */
export function weekSection(page) {
  const search = zoneSearch(page);
  const [grids, summary, lines] = [html("div", { class: "rcw-grids" }), html("p", { class: "rcw-summary" }), html("div", { class: "rcw-cron" })];
  const element = section("typical", "", search.element, html("div", { class: "rcw-result" }, grids, summary, lines));

  function show({ week, read, scheduler, verdict }) {
    element.hidden = !week;
    if (!week) return;
    element.firstChild.textContent = week.title;
    search.element.hidden = !read.is_dated;
    grids.replaceChildren(weekGrid({ days: week.days, requests: week.requests }));
    if (week.on) grids.append(weekGrid(week));
    say(summary, week.text);
    lines.replaceChildren(...scheduler.map((content, i) => listing(content, i === 0 && verdict.kind === "schedule")));
  }
  return { element, show, showSettings: search.show };
}
