// Small repairs to the theme's behaviour.
(() => {
  "use strict";

  const root = document.documentElement;

  // Sections that have left a chapter for the appendix on the paper keep their old addresses.
  const MOVED = {
    "07_bounds": /^#(the-bound-in-closed-form|sums-between-integrals|the-top-c-objects|first-requests|fig-bars|equation-eq-(root-sum|harmonic|top-closed|e1-limits|unlimited-(integral|closed|low)))$/,
    "08_planning": /^#(branch-and-bound|fig-branch)$/,
  };
  const hasAppendix = document.querySelector('a[href="appendices/paper.html"]'); // A course may drop it.
  if (hasAppendix && MOVED[location.pathname.match(/(\w+)(\.html)?$/)?.[1]]?.test(location.hash)) {
    location.replace(`appendices/paper.html${location.hash}`);
  }

  // MathJax outweighs the rest of a page, so it is asked for only now, when the rest has arrived.
  // A page with formulas has already put its settings in window.MathJax.
  window.rcwMathReady = new Promise((resolve) => {
    if (!window.MathJax) return resolve();
    const script = document.createElement("script");
    script.src = `${root.dataset.content_root}_static/mathjax/tex-chtml.js`;
    script.addEventListener("load", () => resolve(MathJax.startup?.promise));
    document.head.append(script);
  });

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

  const observer = new ResizeObserver((entries) => {
    for (const { target } of entries) markIfScrolling(target);
  });
  /** @type {(part: ParentNode) => void} A script that adds to the page calls this too. */
  window.rcwMarkScrollers = (part) => {
    for (const box of part.querySelectorAll(SCROLLERS)) observer.observe(box);
  };
  window.rcwMathReady.then(() => rcwMarkScrollers(document));

  // Paper is white, so print in the light theme.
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
