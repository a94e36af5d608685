// The sections that only show a report: the verdict, the hit rates, what was read, and the download.
import { drawChart, legendEntry } from "../../chart.js";
import { button, html } from "../../dom.js";
import { listing, saveAs } from "./listings.js";
import { controlFor, fillList, say, scrollingTable, section } from "./parts.js";

/**
 * @typedef {import("../log.js").Page} Page
 * @typedef {import("../log.js").Section} Section
 */

const CASE_STUDY = "From request counts to a schedule";

/** @type {(bill: {title: string, total: string, lines: string[], chosen: boolean}) => HTMLElement} */
const billCard = ({ title, total, lines, chosen }) => html("div", { class: chosen ? "rcw-best" : "" },
  html("dt", {}, title, html("span", { class: "rcw-advised" }, chosen ? "advised" : "")),
  html("dd", { class: "rcw-total" }, total),
  ...lines.map((line) => html("dd", {}, line)));

/** @type {(page: Page) => Section} */
export function verdictSection({ onSite, chosen, choose }) {
  const [name, headline, reason] = [html("p", { class: "rcw-name" }), html("p", { class: "rcw-headline" }), html("p", { class: "rcw-summary" })];
  const hasPage = onSite && document.querySelector('a[href="request_counts.html"]'); // A course may drop it.
  const caseStudy = hasPage ? html("a", { href: "request_counts.html" }, CASE_STUDY) : CASE_STUDY;
  const counts = html("p", {}, "A busy site can plan from its metrics instead: see the case study “", caseStudy, "”.");
  const caveats = html("ul", { class: "rcw-warnings" });
  const [box, silences] = [html("input", { type: "checkbox", name: "idle", autocomplete: "off" }), html("span")];
  const idle = html("label", { class: "rcw-tick" }, box, silences);
  const advice = html("div", { class: "rcw-verdict", role: "status" }, name, headline, reason, counts);
  const [caption, bills] = [html("p", { class: "rcw-note" }, "The bill for a week, from replay"), html("dl", { class: "rcw-bills" })];
  box.addEventListener("change", () => choose({ idle: box.checked }));

  function show({ verdict, read, bills: cards }) {
    advice.dataset.kind = verdict.kind;
    say(name, read.name);
    say(headline, verdict.headline);
    say(reason, verdict.reason);
    counts.hidden = !verdict.needs_counts;
    fillList(caveats, verdict.caveats);
    idle.hidden = !read.silences;
    say(silences, read.silences ?? "");
    caption.hidden = !cards.length;
    bills.replaceChildren(...cards.map(billCard));
  }
  const element = html("div", { class: "rcw-section rcw-result" }, advice, caveats, idle, caption, bills);
  return { element, show, showSettings: () => (box.checked = chosen().idle) };
}

/** @type {(page: Page) => Section} */
export function curvesSection(page) {
  const { panels } = page.spec;
  const unit = controlFor(page, "unit");
  const frames = panels.map((panel) => html("div", { class: "rcw-plot", style: `--rcw-height: ${panel.height}px` }));
  const [summary, warnings, numbers] = [html("p", { class: "rcw-summary" }), html("ul", { class: "rcw-warnings" }), html("div")];
  const element = section("curves", "Hit rate against capacity",
    html("div", { class: "rcw-controls" }, unit.element),
    html("div", { class: "rcw-result" },
      html("div", { class: "rcw-panels" }, ...frames.map((frame) => html("div", {}, frame))),
      html("ul", { class: "rcw-legend" }, ...panels[0].series.map(legendEntry)),
      summary, warnings, html("details", {}, html("summary", {}, "The numbers"), numbers)));
  let [data, across] = [new Map(), ""];

  function drawCharts() {
    frames.forEach((frame, i) => (frame.parentElement.hidden = !data.has(panels[i].series[1].name)));
    frames.forEach((frame, i) => frame.clientWidth && frame.replaceChildren(
      drawChart({ ...panels[i], x: { ...panels[i].x, label: across } }, data, frame.clientWidth, panels[i].height)));
  }
  new ResizeObserver(() => requestAnimationFrame(drawCharts)).observe(element);

  function show({ curves, read }) {
    [data, across] = [new Map(Object.entries(curves.rows)), curves.across];
    unit.element.hidden = !read.has_sizes;
    drawCharts();
    say(summary, curves.text);
    fillList(warnings, curves.warnings);
    numbers.replaceChildren(scrollingTable("Hit rates", curves.table[0], curves.table.slice(1)));
  }
  return { element, show, showSettings: unit.show };
}

/** @returns {Section} */
export function readSection() {
  const [tiles, words] = [html("dl", { class: "rcw-figures" }), html("p")];

  function show({ read }) {
    tiles.replaceChildren(...Object.entries(read.tiles).map(([label, text]) => html("div", {}, html("dt", {}, label), html("dd", {}, text))));
    say(words, read.text.slice(1).join(" ")); // The tiles say what the first sentence does.
  }
  return { element: section("read", "What was read", html("div", { class: "rcw-result" }, tiles, words)), show };
}

/** @returns {Section} */
export function takeawaySection() {
  const code = html("div");
  let text = "";
  const save = button("Download the results", () => saveAs("cache_results.py", text));
  const note = html("p", { class: "rcw-note" }, "One Python file, with these results as comments and the program that works them out again.");

  function show({ python, download }) {
    text = download;
    code.replaceChildren(listing({ title: "The same in Python", text: python }, Boolean(code.firstChild?.open)));
  }
  return { element: section("takeaway", "Take it with you", note, save, code), show };
}
