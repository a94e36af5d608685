// Give each live cell its button. All else is fetched at the first press, or if an edit is kept.
(() => {
  "use strict";

  const listing = document.querySelector("[data-cells]");
  if (!listing) return;
  const prefix = `cell:${JSON.parse(listing.dataset.cells).page}:`;
  /** @type {?Promise<void>} */
  let loading = null;

  async function addScripts() {
    for (const later of document.querySelectorAll("script[type='text/rcw-later']")) {
      await new Promise((onload, onerror) => {
        document.head.append(Object.assign(document.createElement("script"), { src: later.src, onload, onerror }));
      });
      later.type = "text/rcw-loaded";
    }
  }

  const load = () => (loading ??= addScripts().catch(() => (loading = null)));

  for (const cell of document.querySelectorAll(".rcw-cell")) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "rcw-edit", textContent: "Edit" });
    button.addEventListener("click", async () => {
      await load();
      cell.querySelector(".rcw-cell-note")?.remove();
      const refusal = globalThis.rcwEditCell ? rcwEditCell(cell) : "The editor did not arrive. Check your connection, and try again.";
      if (refusal) button.parentElement.after(Object.assign(document.createElement("p"), { className: "rcw-cell-note", role: "alert", textContent: refusal }));
    });
    cell.querySelector(".cell_input").append(button);
  }

  /** @type {(key: ?string) => void} */
  const loadIfEdit = (key) => key?.includes(prefix) && load();
  addEventListener("storage", ({ key }) => loadIfEdit(key));
  globalThis.rcwWork?.watch(({ id }) => loadIfEdit(id));
  try {
    Object.keys(localStorage).forEach(loadIfEdit);
  } catch { /* Storage is refused, so nothing is kept. */ }
})();
