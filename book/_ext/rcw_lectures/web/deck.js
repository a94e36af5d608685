// Start a deck: set its formulas, number its steps, and hand it to reveal.js.
(() => {
  "use strict";

  /**
   * @param {HTMLElement} box It holds a table, a list or a formula of several lines.
   * @returns {Element[][]} What each key press shows.
   */
  function stepsOf(box) {
    const table = box.querySelector("table");
    if (box.dataset.steps === "columns") {
      const rows = [...table.rows].slice(2); // The first two hold the requests, which are given.
      return [...rows[0].cells].slice(1).map((_, i) => rows.map((row) => row.cells[i + 1]));
    }
    // Sphinx puts a formula's lines, which are an mjx-itable, inside a table of one cell.
    const lines = [...box.querySelectorAll("mjx-itable")].find((one) => one.children.length > 1);
    const parent = table?.tBodies[0] ?? box.querySelector("ol, ul") ?? lines;
    return [...parent?.children ?? []].map((row) => [row]);
  }

  /** @param {HTMLElement} slide */
  function numberSteps(slide) {
    const steps = [...slide.querySelectorAll(".fragment, [data-steps]")].flatMap((part) => {
      if (!part.dataset.steps) return [[part]];
      // After a pause, the first row comes with the pause's own key press.
      return stepsOf(part).slice(part.closest(".fragment") ? 1 : 0);
    });
    steps.forEach((parts, index) => {
      for (const part of parts) {
        part.classList.add("fragment");
        part.dataset.fragmentIndex = index;
      }
    });
  }

  /** @param {KeyboardEvent} event */
  const isInExplorer = (event) => Boolean(event.target.closest?.(".rcw-explorer"));

  // An explorer keeps its keys, except for those of a clicker, and Escape, which hands them back.
  addEventListener("keydown", (event) => {
    if (!isInExplorer(event) || !["PageDown", "PageUp", "Escape"].includes(event.key)) return;
    if (event.target.closest(".rcw-full")) return;
    event.preventDefault();
    event.target.blur();
    if (event.key === "PageDown") Reveal.next();
    if (event.key === "PageUp") Reveal.prev();
  }, true);

  for (const button of document.querySelectorAll("[data-print]")) {
    button.addEventListener("click", () => {
      document.body.classList.toggle("with-notes", button.dataset.print === "notes");
      button.blur(); // Or the space bar would print again.
      print();
    });
  }
  addEventListener("afterprint", () => document.body.classList.remove("with-notes"));

  async function start() {
    await MathJax.startup.defaultPageReady();
    // A hidden slide's fonts would come only when it is shown, which is too late for a print.
    await Promise.allSettled([...document.fonts].map((font) => font.load()));
    if (!window.Reveal) return; // The slides stay a page to scroll.
    document.querySelectorAll(".slide").forEach(numberSteps);
    document.querySelector(".deck").classList.add("reveal");
    Reveal.on("slidechanged", () => document.activeElement.blur());
    await Reveal.initialize({
      width: 1280,
      height: 720,
      margin: 0,
      maxScale: 4,
      center: false,
      transition: "none",
      controlsTutorial: false,
      hash: true,
      scrollActivationWidth: null,
      viewDistance: 1, // An explorer computes, or plays, only while its slide is shown.
      mobileViewDistance: 1,
      keyboardCondition: (event) => !isInExplorer(event),
      plugins: [RevealNotes],
    });
  }

  window.MathJax = {
    chtml: { matchFontHeight: false, scale: 1.12 },
    options: { enableMenu: false },
    startup: { pageReady: start },
  };
})();
