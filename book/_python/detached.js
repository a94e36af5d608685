// Edits whose cell the book has since changed or removed. They are shown apart, and never in a cell.
import { button, html } from "../../rcwlib/explorers/web/dom.js";

/** @param {string[]} ids */
export function showDetached(ids) {
  document.querySelector(".rcw-detached")?.remove();
  if (!ids.length) return;
  const title = document.querySelector("article h1");
  const which = ids.length === 1 ? "a cell" : `${ids.length} cells`;
  const summary = html("summary", {}, `The book has changed ${which} that you edited. Your code is here`);
  const list = html("details", { class: "rcw-detached" }, summary);
  for (const id of ids) {
    const discard = button("Discard", () => {
      rcwWork.set(id, null);
      entry.remove();
      if (list.children.length > 1) return summary.focus();
      list.remove();
      title.tabIndex = -1;
      title.focus();
    });
    const entry = html("div", { class: "rcw-entry" }, html("pre", {}, rcwWork.get(id).text), discard);
    list.append(entry);
  }
  title.after(list);
}
