// How the files are read: the box for cacheable requests, and the reader's questions.
import { html } from "../../../../rcwlib/explorers/web/dom.js";
import { labelled, scrollingTable } from "../../../../rcwlib/explorers/web/views/log/parts.js";

const ALWAYS_OFFERED = ["key", "time", "size", "time_unit"];
const COLUMNS = "Give a column by its name, or by its position from 0. Commas join several, and “none” leaves one out.";

/**
 * @param {[string, string, string[]][]} fields Each argument of `read_trace`, its label and its choices.
 * @param {(files: File[], how: {cacheable: boolean, answers: object}) => void} readAgain
 */
export function readingForm(fields, readAgain) {
  /** @type {?import("./uploads.js").Upload} */
  let upload = null;
  const rowsOf = new WeakMap();
  const box = html("input", { type: "checkbox", name: "cacheable", autocomplete: "off" });
  const inputs = fields.map(([name, , choices]) => (choices.length
    ? html("select", { name }, html("option", { value: "" }, "work it out"), ...choices.map((choice) => html("option", {}, choice)))
    : html("input", { type: "text", name, autocomplete: "off", autocapitalize: "off", placeholder: "work it out" })));
  const rows = html("div");
  const form = html("form", {}, rows, html("p", { class: "rcw-note" }, COLUMNS),
    html("div", { class: "rcw-controls" }, ...fields.map(([, label], i) => labelled(label, inputs[i]))),
    html("button", { type: "submit" }, "Read it again"));
  const fold = html("details", {}, html("summary", {}, "Say how to read the file"), form);
  const tick = html("label", { class: "rcw-tick" }, box, "Count only cacheable requests: GET with status 200, 206 or 304");
  const element = Object.assign(html("div", { class: "rcw-reading-form" }, tick, fold), { hidden: true });

  box.addEventListener("change", () => readAgain(upload.files, { ...upload.reading, cacheable: box.checked }));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const answers = Object.fromEntries(inputs.filter((input) => input.value).map((input) => [input.name, input.value]));
    readAgain(upload.files, { cacheable: box.checked, answers });
  });

  /** @type {(next: ?import("./uploads.js").Upload, about: {rows: string[][], names: string[], wanted: string[]}) => void} */
  function fill(next, { rows: first, names, wanted }) {
    upload = next;
    element.hidden = !upload;
    if (!upload) return;
    box.checked = upload.reading.cacheable;
    for (const input of inputs) {
      input.value = upload.reading.answers[input.name] ?? "";
      input.parentElement.hidden = !(input.value || [...ALWAYS_OFFERED, ...wanted].includes(input.name));
    }
    const width = Math.max(names.length, ...first.map((row) => row.length));
    const heading = width > 1 ? Array.from({ length: width }, (_, i) => `${i}${names[i] ? `: ${names[i]}` : ""}`) : ["The first lines"];
    rows.replaceChildren(...(first.length ? [scrollingTable("The first rows", heading, first)] : []));
  }

  return {
    element,
    /** @type {(read: ?import("./uploads.js").Upload, first?: string[][]) => void} For files that were read. */
    show(read, first) {
      if (read && first) rowsOf.set(read, first);
      fill(read, { rows: rowsOf.get(read) ?? [], names: [], wanted: [] });
      fold.open = false;
    },
    /** @type {(refused: import("./uploads.js").Upload, refusal: any) => void} */
    ask(refused, refusal) {
      if (!refusal.rows.length && !refusal.wanted.length) return; // No answer would help.
      fill(refused, refusal);
      fold.open = true;
      inputs.find((input) => input.name === refusal.wanted[0])?.focus({ preventScroll: true });
    },
  };
}
