// Small repairs to the theme's behaviour.
(() => {
  "use strict";

  // Search results quote each page by fetching it, which browsers refuse for files in a folder.
  if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

  // A link to a file in a folder is opened, not saved, so offer the copy that the page carries.
  addEventListener("DOMContentLoaded", () => {
    if (location.protocol !== "file:") return;
    for (const link of document.querySelectorAll("a.rcw-download")) {
      link.download = link.pathname.split("/").pop();
      link.href = URL.createObjectURL(new Blob([link.dataset.notebook], { type: "application/x-ipynb+json" }));
    }
  });

  const SCROLLERS = "span.math, div.math mjx-container, .cell_output .output, .pst-scrollable-table-container, pre";

  /**
   * Mark a box, and let the keyboard reach it, for as long as its content is too wide for it.
   * @param {HTMLElement} box
   */
  function markIfScrolling(box) {
    const excess = box.scrollWidth - box.clientWidth;
    box.classList.toggle("rcw-scrolls", excess > 4); // Italic letters overhang by a few pixels.
    if (excess > 0) box.tabIndex = 0;
    else if (box.tagName !== "MJX-CONTAINER") box.removeAttribute("tabindex");
  }

  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    const observer = new ResizeObserver((entries) => {
      for (const { target } of entries) markIfScrolling(target);
    });
    for (const box of document.querySelectorAll(SCROLLERS)) observer.observe(box);
  });

  // Paper is white, so print in the light theme.
  const root = document.documentElement;
  let screenTheme = null;
  addEventListener("beforeprint", () => {
    screenTheme ??= root.dataset.theme;
    root.dataset.theme = "light";
  });
  addEventListener("afterprint", () => {
    root.dataset.theme = screenTheme ?? root.dataset.theme;
    screenTheme = null;
  });
})();
