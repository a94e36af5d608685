// Where a log comes in: a place to drop files, buttons, and the work's progress.
import { button, html } from "../../../../rcwlib/explorers/web/dom.js";
import { formatNumber } from "../../../../rcwlib/explorers/web/format.js";

const FOLDER = "That is a folder. Open it, and choose the files inside.";

/**
 * @typedef {object} Entrance
 * @property {HTMLElement} element
 * @property {(text: ?string, share?: number) => void} show The progress, or null when there is no work.
 * @property {(obstacle: string) => void} explain Why no log can be read here.
 * @property {() => void} bringIntoView
 * @property {() => void} stop
 */

/**
 * @param {HTMLElement} root
 * @param {{requests: number}} limits
 * @param {{open: (files: File[]) => void, example: () => void, cancel: () => void, complain: (text: string) => void}} actions
 * @returns {Entrance}
 */
export function dropZone(root, limits, { open, example, cancel, complain }) {
  const picker = Object.assign(html("input", { type: "file", multiple: "" }), { hidden: true });
  const choose = button("Choose a log…", () => picker.click());
  const [bar, doing] = [html("progress", { max: 1, "aria-label": "Progress" }), html("span")];
  const stop = button("Cancel", () => {
    choose.focus();
    cancel();
  });
  const working = Object.assign(html("div", { class: "rcw-working" }, bar, doing, stop), { hidden: true });
  const note = html("p", { class: "rcw-note" }, "An access log, a table or JSON lines, plain or compressed, in one file or several. "
    + `The first ${formatNumber(limits.requests, ",.0f")} requests are read. Nothing leaves your browser.`);
  const element = html("div", { class: "rcw-drop" },
    html("p", { class: "rcw-invitation" }, "Drop a log here"),
    html("div", { class: "rcw-buttons" }, choose, button("Show the example", example), picker),
    html("div", { class: "rcw-either" }, note, working));
  const take = (/** @type {FileList} */ files) => files.length && open([...files].sort((a, b) => (a.name > b.name) - (a.name < b.name)));
  choose.classList.add("rcw-main");
  picker.addEventListener("change", () => {
    take(picker.files);
    picker.value = ""; // or choosing the same file again would do nothing
  });

  const listening = new AbortController();
  for (const type of ["dragover", "dragleave", "drop"]) {
    // A file that misses the box is taken too, where the browser would leave the page for it.
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      root.classList.toggle("rcw-dropping", type === "dragover");
      if (type !== "drop") return;
      if ([...event.dataTransfer.items].some((item) => item.webkitGetAsEntry()?.isDirectory)) complain(FOLDER);
      else take(event.dataTransfer.files);
    }, { signal: listening.signal });
  }

  return {
    element,
    show(text, share) {
      if (!text && document.activeElement === stop) choose.focus({ preventScroll: true });
      working.hidden = !text;
      doing.textContent = `${text}…`;
      if (share === undefined) bar.removeAttribute("value");
      else bar.value = share;
    },
    explain(obstacle) {
      note.textContent = `${obstacle} So only the example is shown.`;
    },
    bringIntoView: () => element.scrollIntoView({ behavior: "instant", block: "start" }),
    stop: () => listening.abort(),
  };
}
