// A chapter's live cells, once the reader has edited one. edit-buttons.js loads this, and
// rcw_book/cells.py writes the list of the page's cells that it reads.
import { addStyles, button, html } from "../../rcwlib/explorers/web/dom.js";
import BOX_STYLES from "./box.css" with { type: "text" };
import { Box } from "./box.js";
import CELL_STYLES from "./cells.css" with { type: "text" };
import { showDetached } from "./detached.js";

/**
 * @typedef {object} Cell
 * @property {HTMLElement} element
 * @property {number} place
 * @property {string} bookCode
 * @property {number[]} needs The places of the cells that it reads from, in the book.
 * @property {boolean} canRun
 * @property {string} [id] A live cell's edit is kept under this.
 * @property {CellBox} [box]
 */

const listed = JSON.parse(document.querySelector("[data-cells]").dataset.cells);
const PREFIX = `cell:${listed.page}:`;
/** @type {Cell[]} */
const cells = [...document.querySelectorAll("div.cell")].map((element, place) => {
  const [kind, needs = [], name] = listed.cells[place];
  const bookCode = kind ? element.querySelector(".cell_input pre")?.textContent.replace(/\n$/, "") : "";
  return { element, place, bookCode: bookCode ?? "", needs, canRun: kind === "runs", id: name && PREFIX + name };
});

/** @type {(cell: Cell) => string} */
const codeOf = (cell) => cell.box?.code.text() ?? cell.bookCode;
/** @type {(cell: Cell) => boolean} */
const isEdited = (cell) => codeOf(cell) !== cell.bookCode;

/**
 * Whether one cell's code bears on a later cell's output: in the book, or as the reader last ran it.
 * @type {(cell: Cell, later: Cell) => boolean}
 */
function bearsOn(cell, later) {
  if (cell.box?.affects.includes(later.place)) return true;
  return later.needs.some((place) => place === cell.place || (place > cell.place && bearsOn(cell, cells[place])));
}

/** @type {(cell: Cell) => string} Why a cell's output may not be what the code above it would give. */
function warningFor(cell) {
  const above = cells.slice(0, cell.place);
  const ranWith = cell.box?.ranWith;
  if (ranWith) {
    const isStale = above.some((other) => codeOf(other) !== ranWith[other.place] && (bearsOn(other, cell) || cell.box.ranAfter.includes(other)));
    return isStale ? "A cell above has changed since this ran. Run it again." : "";
  }
  const output = cell.element.querySelector(".cell_output");
  if (!output) return "";
  const what = `This is the book’s ${output.querySelector("img") ? "figure" : "output"}`;
  if (isEdited(cell)) return `${what}. Press Run for yours.`;
  if (!above.some((other) => isEdited(other) && bearsOn(other, cell))) return "";
  if (!cell.id) return `${what}. It does not follow your edit above.`;
  return `${what}, from before your edit above. Press ${cell.box ? "" : "Edit and "}Run for yours.`;
}

function markOutputs() {
  for (const cell of cells) {
    const warning = warningFor(cell);
    const mark = cell.element.querySelector(".rcw-cell-mark");
    if ((mark?.textContent ?? "") === warning) continue;
    mark?.remove();
    cell.element.classList.toggle("rcw-marked", Boolean(warning));
    const output = cell.box?.ranWith ? cell.box.output.element : cell.element.querySelector(".cell_output");
    if (warning) output.before(html("p", { class: "rcw-cell-mark" }, warning));
  }
}

class CellBox extends Box {
  /** @type {?string[]} The code of every cell at the run whose output is shown. Null shows the book's. */
  ranWith = null;
  /** @type {Cell[]} The cells that bore on that run. */
  ranAfter = [];

  /** @param {Cell} cell */
  constructor(cell) {
    const { element } = cell;
    const listing = element.querySelector(".cell_input > [class*=highlight-]");
    listing.classList.add("highlight-python");
    element.querySelector(".cell_input").replaceWith(listing);
    element.classList.add("rcw-cell-box");
    element.dataset.id = cell.id;
    super(element);
    this.cell = cell;
    this.listing = listing;
  }

  /** @returns {number[]} The places of the cells that the edit bears on, as Python last found. */
  get affects() {
    const item = rcwWork.get(this.id);
    return item?.layout === listed.layout && Array.isArray(item.affects) ? item.affects : [];
  }

  /** @param {?string[]} ranWith */
  showOutputOf(ranWith) {
    this.ranWith = ranWith;
    this.root.classList.toggle("rcw-has-run", Boolean(ranWith));
    markOutputs();
  }

  restore() {
    super.restore();
    if (this.cell && !this.running) this.showOutputOf(null);
  }

  /** A cell has no verdict. Its places are kept too, so that a reload needs no Python to mark them. */
  keep(_verdict, affects = this.affects) {
    const text = this.code.text();
    rcwWork.set(this.id, text === this.starter ? null : { text, affects, layout: listed.layout });
    markOutputs();
  }

  /** @param {{done: number, earlier: number}} progress */
  showProgress({ done, earlier }) {
    const words = done < earlier ? `Running earlier cell ${done + 1} of ${earlier}` : "Running";
    const amount = done < earlier ? { max: earlier + 1, value: done } : {};
    this.status.replaceChildren(words, html("progress", { "aria-label": words, ...amount }));
  }

  /** @type {Box["execute"]} */
  async execute(_text, options) {
    const { place } = this.cell;
    const sent = cells.map((cell) => ({ code: codeOf(cell), bookCode: cell.bookCode, canRun: cell.canRun }));
    this.showOutputOf(sent.map(({ code }) => code));
    const onProgress = (progress) => this.showProgress(progress);
    const outcome = await rcwPython.call("rcw_page.cells.run", { cells: sent, target: place }, { ...options, onProgress });
    this.ranAfter = cells.filter((cell) => outcome.affects[cell.place].includes(place) || cell.place === outcome.failed);
    for (const cell of cells.filter(isEdited)) cell.box.keep(undefined, outcome.affects[cell.place]);
    if (outcome.table) this.showTable(outcome.table);
    if ("failed" in outcome) this.showFailure(cells[outcome.failed]);
    return outcome;
  }

  /** @param {{caption: string, rows: [string, string][]}} table */
  showTable({ caption, rows }) {
    const lines = rows.map(([name, value]) => html("tr", {}, html("th", { scope: "row" }, name), html("td", {}, value)));
    const table = html("table", { class: "rcw-result" }, html("caption", {}, caption), html("tbody", {}, ...lines));
    this.output.element.append(html("div", { class: "rcw-table" }, table));
  }

  /** @param {Cell} failed */
  showFailure(failed) {
    const go = button("Go to that cell", () => {
      failed.element.scrollIntoView({ block: "center" });
      failed.element.querySelector(".cm-content, textarea, button, summary")?.focus({ preventScroll: true });
    });
    this.output.element.append(html("div", { class: "rcw-bar" }, "This cell did not run, as an earlier one that it needs has failed.", go));
  }

  /** @param {string} words */
  finish(words) {
    const wasStopped = this.running.signal.aborted;
    super.finish(words);
    if (wasStopped && !this.output.element.hasChildNodes()) this.showOutputOf(null);
  }
}

/** @param {Cell} cell */
function openBox(cell) {
  cell.box ??= new CellBox(cell);
  markOutputs();
}

/** Show the edits that are kept, also those that a file or another tab brings. */
function showEdits() {
  for (const cell of cells) if (cell.id && rcwWork.get(cell.id)) openBox(cell);
  const attached = cells.map((cell) => cell.id);
  showDetached(rcwWork.ids().filter((id) => id.startsWith(PREFIX) && !attached.includes(id) && rcwWork.get(id)));
}

addStyles(BOX_STYLES.replaceAll(".rcw-python", ".rcw-cell-box"));
addStyles(CELL_STYLES);
const obstacle = rcwPython.obstacle();
if (!obstacle) {
  showEdits();
  rcwWork.watch((change) => change.fromElsewhere && showEdits());
}

/** @type {(element: HTMLElement) => ?string} What the button Edit does. It gives a sentence if it cannot. */
globalThis.rcwEditCell = (element) => {
  if (obstacle) return obstacle;
  const cell = cells.find((cell) => cell.element === element);
  openBox(cell);
  // The editor takes the focus from here when it arrives.
  cell.box.listing.tabIndex = -1;
  cell.box.listing.focus();
  return null;
};
